import type { Effort, Outcome, Remark, SolveContext, Stop } from "../../solvers/contract.js";
import type { Steps } from "../../solvers/steps.js";
import type { Facilities, Task } from "./contract.js";
import { liftingFingerprint } from "./fingerprints.js";
import { Lender } from "./lender.js";
import { lessonsOf } from "./lessons.js";
import { type Subject, snapshotOf } from "./snapshot.js";

/** A search that ends sooner than this, in seconds, would gain nothing from helpers. */
const SOLO_SECONDS = 0.25;
/** Milliseconds between looks at the helpers and the clock. */
const PERIOD = 2;

const SHORTAGES = {
  "depth-first": "The open nodes filled the memory limit, so the search went on depth first.",
  stopped: "The search was ended because its open nodes no longer fit in the memory limit.",
};

/** Runs a search to its end with what the host offers: helpers, checkpoints, a search to resume. */
export class Conductor {
  private readonly startedAt = performance.now();
  private lender?: Lender;
  private hasRecruited = false;
  private saveAt = Infinity;
  private saveFault?: Remark;

  constructor(
    private readonly subject: Subject,
    private readonly context: SolveContext,
    private readonly facilities?: Facilities,
    /** What the search had spent before, where it has been filled from a checkpoint. */
    private readonly earlier?: Effort,
  ) {
    context.state.nodes += earlier?.nodes ?? 0;
    context.state.evaluations += earlier?.evaluations ?? 0;
  }

  *run(): Steps<Outcome> {
    const { open } = this.subject;
    if (!this.earlier) open.search.add(yield* open.begin());
    this.scheduleSave();
    const remarks: Remark[] = [];
    let stop: Stop;
    try {
      stop = yield* this.search();
    } finally {
      remarks.push(...(this.lender?.crew.dismiss() ?? []));
    }
    this.save();
    if (this.saveFault) remarks.push(this.saveFault);
    const { shortage, bound } = open.search;
    if (shortage) {
      const severity = shortage === "stopped" ? "warning" : "note";
      remarks.push({ severity, code: "memory-limit", message: SHORTAGES[shortage] });
    }
    const outcome = yield* open.finish(stop, bound);
    Object.assign(this.context.state, this.effort);
    return { ...outcome, remarks: [...(outcome.remarks ?? []), ...remarks] };
  }

  private get effort(): Effort {
    const { nodes, iterations, evaluations } = this.context.state;
    const others = (this.earlier?.iterations ?? 0) + (this.lender?.iterations ?? 0);
    return { nodes, iterations: iterations + others, evaluations };
  }

  private *search(): Steps<Stop> {
    const { context } = this;
    const { search } = this.subject.open;
    const mostNodes = context.state.nodes + Number(context.options.nodeLimit ?? Infinity);
    for (;;) {
      const now = performance.now();
      const seconds = (now - this.startedAt) / 1000;
      if (now >= this.saveAt) this.save();
      if (seconds > SOLO_SECONDS && search.size > 1) this.recruit();
      this.lender?.supply(seconds, mostNodes);
      search.publish();
      const stop = search.end ?? context.mustStop();
      if (stop) return stop;
      if (context.state.nodes >= mostNodes) return "node-limit";
      const { crew, promisedNodes = 0 } = this.lender ?? {};
      const ownNodes = mostNodes - promisedNodes;
      const canSearch = search.size > 0 && context.state.nodes < ownNodes;
      if (crew && !(crew.needsLender && canSearch)) yield crew.news();
      else yield* search.advance(ownNodes, performance.now() + PERIOD);
    }
  }

  private recruit(): void {
    if (this.hasRecruited) return;
    this.hasRecruited = true;
    const { open, program, proving } = this.subject;
    const { options, relativeGap, absoluteGap, scalesFloor, seed } = this.context;
    const task = (): Task => {
      const lifting = liftingFingerprint(program, open.lifted);
      const proves = proving?.statement;
      return { program, lifting, proves, options, relativeGap, absoluteGap, scalesFloor, seed };
    };
    const crew = this.facilities?.recruit?.(task, () => lessonsOf(open));
    this.lender = crew && new Lender(crew, open, this.context, proving?.recorder);
  }

  private save(): void {
    const { subject, context } = this;
    this.saveFault = this.facilities?.checkpoint?.save(snapshotOf(subject, context, this.effort));
    this.scheduleSave();
  }

  private scheduleSave(): void {
    const seconds = this.facilities?.checkpoint?.seconds ?? Infinity;
    this.saveAt = performance.now() + 1000 * seconds;
  }
}
