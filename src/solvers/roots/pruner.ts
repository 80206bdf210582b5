import { type Box, cloneBox, copyBox } from "../../interval/box.js";
import { networkOf } from "../../relax/network.js";
import { Propagator } from "../../relax/contract/propagation.js";
import { type Contractor, EMPTY } from "../../relax/contract/contractor.js";
import { Shaver } from "../../relax/contract/shaving.js";
import type { Steps } from "../steps.js";
import { symbolCount } from "./affine.js";
import { IntervalNewton, type Verdict } from "./interval-newton.js";
import { LinearHull } from "./linear-hull.js";
import type { IntervalSystem } from "./system.js";

/** Affine forms are dense: they are used up to this many variables and nonlinear operations. */
const MOST_SYMBOLS = 600;
const MOST_CHEAP = 30;
const MOST_ROUNDS = 60;
/** A step is repeated where it takes this share off some variable's width. */
const WORTHWHILE = 0.5;
/** Where shaving has not paid, it leaves out up to this many boxes. */
const LONGEST_REST = 15;

function* keeps(contractor: Contractor, box: Box): Steps<boolean> {
  return (yield* contractor.contract(box, Infinity)) !== EMPTY;
}

/** Shrinks boxes of all the graph's nodes with every contractor, the cheap ones first. */
export class Pruner {
  readonly propagator: Propagator;
  readonly newton?: IntervalNewton;
  private readonly shaver: Contractor;
  private readonly hull?: Contractor;
  private readonly before: Box;
  private rest = 0;
  private lastRest = 0;

  constructor(private readonly system: IntervalSystem) {
    const { program } = system;
    const network = networkOf(program);
    if (system.isSquare) {
      // A root that is unique belongs to the equations as they stand, not to widened ones.
      for (const row of system.equations) {
        const body = program.constraints[row];
        network.box.lower[body] = Math.max(network.box.lower[body], program.constraintLower[row]);
        network.box.upper[body] = Math.min(network.box.upper[body], program.constraintUpper[row]);
      }
      this.newton = new IntervalNewton(system);
    }
    this.propagator = new Propagator(network);
    this.shaver = new Shaver(this.propagator, system.unknowns);
    if (symbolCount(program) <= MOST_SYMBOLS) this.hull = new LinearHull(program, this.propagator);
    this.before = cloneBox(program);
  }

  /** Loses no root. The verdict is that of the last Newton step, if there was one. */
  *prune(box: Box): Steps<Verdict> {
    if (!this.propagator.contract(box)) return "empty";
    let shaves = !this.hull || this.rest-- <= 0;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.remember(box);
      if (shaves) {
        const holds = yield* keeps(this.shaver, box);
        const pays = !holds || this.gain(box) > WORTHWHILE;
        if (round === 0)
          this.rest = this.lastRest = pays ? 0 : Math.min(LONGEST_REST, 2 * this.lastRest + 1);
        if (!holds) return "empty";
        shaves = pays || !this.hull;
      }
      // Where linear programs are dear, they wait until the cheaper steps have no more to give.
      const isDear = this.system.unknowns.length > MOST_CHEAP;
      if (this.hull && !isDear && !(yield* keeps(this.hull, box))) return "empty";
      const gain = this.gain(box);
      if (gain > WORTHWHILE && gain < 0.9) continue;
      const verdict = yield* this.stepNewton(box);
      if (verdict === "empty" || verdict === "unique") return verdict;
      if (this.hull && isDear && this.gain(box) <= WORTHWHILE && !(yield* keeps(this.hull, box)))
        return "empty";
      if (this.gain(box) <= WORTHWHILE) return verdict;
      yield;
    }
    return yield* this.stepNewton(box);
  }

  private *stepNewton(box: Box): Steps<Verdict> {
    const { newton, propagator } = this;
    if (newton && !(yield* keeps(newton, box))) return "empty";
    const verdict = newton?.verdict ?? "no-jacobian";
    return verdict === "no-jacobian" || propagator.contract(box) ? verdict : "empty";
  }

  private remember({ lower, upper }: Box): void {
    const count = this.before.lower.length;
    copyBox(this.before, { lower: lower.subarray(0, count), upper: upper.subarray(0, count) });
  }

  /** The largest share of its width that a variable has lost since `remember`. */
  private gain(box: Box): number {
    const { lower, upper } = this.before;
    let most = 0;
    for (let i = 0; i < lower.length; i++) {
      const width = upper[i] - lower[i];
      const share = 1 - (box.upper[i] - box.lower[i]) / width;
      if (share > most && width > 1e-13 * (1 + Math.abs(lower[i]))) most = share;
    }
    return most;
  }
}
