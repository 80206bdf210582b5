import type { NodeRecord } from "../../proof/tree.js";
import type { Program } from "../../graph/program.js";
import type { Box } from "../../interval/box.js";
import type { Effort, Remark, SolveContext } from "../../solvers/contract.js";
import type { Node } from "../bounding.js";
import type { Statement } from "../proving/preamble.js";
import type { Snapshot } from "./snapshot.js";

/** All that it takes to open the same search elsewhere. */
export interface Task extends Pick<
  SolveContext,
  "options" | "relativeGap" | "absoluteGap" | "scalesFloor" | "seed"
> {
  readonly program: Program;
  /** The fingerprint of the columns that the regions are over. */
  readonly lifting: string;
  /** The model that a proof is about, where the search writes one. */
  readonly proves?: Statement;
}

/** What a search has learned. It steers the choice of splits, and no proof rests on it. */
export interface Lessons {
  readonly root: Box;
  readonly tables: readonly Float64Array[];
}

export interface BestPoint {
  readonly point?: Float64Array;
  readonly duals?: Float64Array;
}

/** Regions for a helper to search for a slice of time. */
export interface Loan<Regions = readonly Node[]> extends BestPoint {
  readonly regions: Regions;
  /** The slice. It ends with the node that is then being expanded. */
  readonly seconds: number;
  /** Until the time limit, which ends that node too. */
  readonly secondsLeft: number;
  readonly nodes: number;
  readonly isDepthFirst: boolean;
  readonly lessons?: Lessons;
  /** In a search that writes a proof: the first of many ids that are the helper's to give out. */
  readonly firstId?: number;
}

/** What became of a loan: each of its feasible points is in one of `regions`, or not below `floor`. */
export interface Handback<Regions = readonly Node[]> extends BestPoint {
  readonly regions: Regions;
  readonly floor: number;
  readonly effort: Effort;
  /** In a search that writes a proof: what became of each node. */
  readonly records?: readonly NodeRecord[];
}

/** Helpers on other threads or machines. It may lose a loan, but must then say so. */
export interface Crew {
  /** How many loans it can hold in all. `backlog` regions are waiting, for which it may recruit. */
  capacity(backlog: number): number;
  /** Whether the lender should search too. */
  readonly needsLender: boolean;
  /** The shortest and the longest slice that pay, in seconds. */
  readonly slices: readonly [number, number];
  /** Calls `settle` from within `collect`, without a handback if the loan was lost. */
  lend(loan: Loan, settle: (handback?: Handback) => void): void;
  collect(): void;
  /** Resolves when there is something to collect, or after a twentieth of a second. */
  news(): Promise<void>;
  /** Gives up the loans that are out, and tells what went wrong along the way. */
  dismiss(): Remark[];
}

/** What a host offers a search that runs for long. */
export interface Facilities {
  /** The bytes that open regions may take at most. */
  memory(): number;
  /** What follows is for the search of this program alone, and not for those that serve it. */
  readonly program?: Program;
  /** Called once a search has lasted long enough to pay for helpers. */
  recruit?(task: () => Task, lessons: () => Lessons): Crew | undefined;
  /** The search to go on from. It is given once, so that its memory can be freed. */
  resume?(): Snapshot | undefined;
  readonly checkpoint?: {
    readonly seconds: number;
    /** Returns what went wrong, if anything did. */
    save(snapshot: Snapshot): Remark | undefined;
  };
}

// Declared here, so that the solvers' contract knows nothing of the search.
declare module "../../solvers/contract.js" {
  interface SolveContext {
    readonly facilities?: Facilities;
  }
}
