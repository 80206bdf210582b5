import { copyBox } from "../../interval/box.js";
import type { LoggedBox } from "../../proof/log.js";
import type { WarmStart } from "../../relax/relaxation.js";
import { TUNING } from "../tuning.js";
import type { Brancher, Split } from "./branching.js";
import type { NodeWork } from "./node-work.js";

const MOST_PIVOTS = 60;
/** Work that probing may take before the search has earned it. */
const ADVANCE = 2e6;

export interface Choice {
  readonly split: Split;
  /** Its two parts, if it was probed. */
  readonly probes?: readonly Probe[];
}

interface Probe {
  readonly bound: number;
  /** The log that proves the bound, where one is kept. */
  readonly entries?: readonly number[];
}

/** Chooses among splits, and tries out those that little is known of (reliability branching). */
export class Probing {
  private readonly trial: LoggedBox;
  private work = 0;

  constructor(
    private readonly space: NodeWork,
    private readonly brancher: Brancher,
  ) {
    this.trial = space.newBox();
  }

  /** The splits come best first. This overwrites the relaxation. */
  choose(splits: readonly Split[], warm: WarmStart): Choice {
    const { brancher, space } = this;
    const { gap, bound } = space;
    let best: Choice = { split: splits[0] };
    if (splits.length === 1 || bound === -Infinity) return best;
    for (let next = 0, failures = 0; next < splits.length && failures < TUNING.lookAhead; next++) {
      if (this.work > TUNING.probingShare * space.work + ADVANCE || space.context.mustStop()) break;
      const split = splits[next];
      const probes = brancher.isReliable(split) ? undefined : this.tryOut(split, warm);
      if (probes?.some((part) => part.bound > space.incumbent.cutoff || part.bound === Infinity))
        return { split, probes };
      const isBetter =
        (next === 0 && probes) || brancher.merit(split, gap) > brancher.merit(best.split, gap);
      failures = isBetter && probes ? 0 : failures + 1;
      if (isBetter) best = { split, probes };
    }
    return best;
  }

  private tryOut(split: Split, warm: WarmStart): Probe[] {
    const { gap, bound } = this.space;
    return [0, 1].map((part) => {
      const proved = this.boundOf(split, part, warm);
      split.gains[part] = Math.min(gap, proved - bound);
      this.brancher.record(split, part, split.gains[part]);
      return { bound: proved, entries: this.trial.log?.entries.slice() };
    });
  }

  private boundOf(split: Split, part: number, warm: WarmStart): number {
    const { trial, space } = this;
    const start = space.work;
    copyBox(trial, space.box);
    trial.log?.clear();
    let bound = Infinity;
    if (space.enter(trial, split, part)) {
      if (split.fractional) {
        space.relaxation.mark(space.box, warm);
        space.relaxation.resume(trial, warm);
      } else space.relaxation.build(trial, warm);
      bound = space.raised(trial, space.relaxation.minimize(undefined, MOST_PIVOTS).bound);
    }
    this.work += space.work - start;
    return bound;
  }
}
