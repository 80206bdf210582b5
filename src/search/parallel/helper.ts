import { type Box, cloneBox } from "../../interval/box.js";
import type { Rewrite } from "../../reduce/rewrite.js";
import { type SolveContext, freshState } from "../../solvers/contract.js";
import { callError } from "../../solvers/faults.js";
import type { Steps } from "../../solvers/steps.js";
import { type NodeRecord, Recorder } from "../../proof/tree.js";
import { premisesOf } from "../../relax/contract/premises.js";
import { preambleOf } from "../proving/preamble.js";
import { type OpenSearch, openSearch } from "../open.js";
import type { Handback, Loan, Task } from "./contract.js";
import { liftingFingerprint } from "./fingerprints.js";
import { learn } from "./lessons.js";

/** Searches what it is lent, on a thread or a worker. It keeps no region from one loan to the next. */
export class Helper {
  /** The box that holds all regions. */
  readonly whole: Box;
  private readonly open: OpenSearch;
  private readonly state = freshState();
  private deadline = Infinity;
  private isTaught = false;
  private readonly recorder?: Recorder;
  private records: NodeRecord[] = [];

  constructor({ program, lifting, proves, ...settings }: Task) {
    const secondsLeft = (): number => Math.max(0, this.deadline - performance.now()) / 1000;
    const context: SolveContext = {
      ...settings,
      threads: 1,
      state: this.state,
      secondsLeft,
      mustStop: () => (secondsLeft() > 0 ? undefined : "time-limit"),
    };
    const lifted = proves && preambleOf(program, proves)?.lifted;
    const keep = (record: NodeRecord): number => this.records.push(record);
    this.recorder = lifted && new Recorder(premisesOf(lifted, lifted.objective), keep);
    const opened = (keeps: Rewrite["keeps"]): OpenSearch | undefined => {
      const proving = lifted && { lifted, recorder: this.recorder! };
      const open = openSearch(program, context, proving, keeps);
      return open && liftingFingerprint(program, open.lifted) === lifting ? open : undefined;
    };
    // A resumed search may do without symmetry.
    const open = opened("an optimum") ?? opened("every point");
    if (!open) {
      const message = "It takes the model apart in another way. Run one release everywhere.";
      throw callError("other-release", message);
    }
    this.open = open;
    this.whole = cloneBox(open.root);
  }

  *work(loan: Loan): Steps<Handback> {
    const { open, state } = this;
    const { search, incumbent } = open;
    const before = { ...state };
    const now = performance.now();
    this.deadline = now + 1000 * loan.secondsLeft;
    if (loan.point) incumbent.offer(loan.point, loan.duals);
    if (loan.lessons && !this.isTaught) {
      learn(open, loan.lessons);
      yield* open.prepare();
    }
    this.isTaught = true;
    if (this.recorder) this.recorder.nextId = loan.firstId!;
    this.records = [];
    search.floor = Infinity;
    search.staysDeep = loan.isDepthFirst;
    for (const region of loan.regions) search.add(region);
    yield* search.advance(state.nodes + loan.nodes, now + 1000 * loan.seconds);
    return {
      regions: search.drain(),
      // The cutoff is part of the claim, so the proof holds even if the point is not accepted.
      floor: Math.min(search.floor, incumbent.cutoff),
      point: incumbent.point,
      duals: incumbent.duals,
      ...(this.recorder && { records: this.records }),
      effort: {
        nodes: state.nodes - before.nodes,
        iterations: state.iterations - before.iterations,
        evaluations: state.evaluations - before.evaluations,
      },
    };
  }
}
