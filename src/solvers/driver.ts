import type { Steps } from "./steps.js";

/** How long steps may run, in milliseconds, before signals and timers are let in. */
const SLICE = 50;

/** Runs steps to their end, and gives the event loop a turn now and then. */
export async function drive<Result>(steps: Steps<Result>): Promise<Result> {
  for (let due = performance.now() + SLICE; ;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (step.value) await step.value;
    if (performance.now() < due) continue;
    await nextTurn();
    due = performance.now() + SLICE;
  }
}

/** Not a timer, because browsers slow the timers of a hidden page to one a second. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { setImmediate } = globalThis as { setImmediate?: (then: () => void) => unknown };
    if (setImmediate) return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
