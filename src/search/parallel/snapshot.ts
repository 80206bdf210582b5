import type { Recorder } from "../../proof/tree.js";
import { reachable } from "../../graph/graph.js";
import { type Program, programRoots } from "../../graph/program.js";
import { cloneBox } from "../../interval/box.js";
import type { Effort, SolveContext } from "../../solvers/contract.js";
import type { Rewrite } from "../../reduce/rewrite.js";
import type { OpenSearch } from "../open.js";
import type { Statement } from "../proving/preamble.js";
import type { Lessons } from "./contract.js";
import { liftingFingerprint } from "./fingerprints.js";
import { learn, lessonsOf } from "./lessons.js";
import { type PackedRegions, packRegions, unpackRegions } from "./regions.js";

/**
 * A search at rest: some optimum is in one of `regions` and not below its bound, or else is not below
 * `floor`. That is stated twice, because a later release may rewrite and lift the model in another
 * way: in the terms of this search, and under `model` in those of the model alone.
 */
export interface Snapshot {
  readonly relativeGap: number;
  readonly absoluteGap: number;
  readonly effort: Effort;
  /** The fingerprint of the regions' columns. */
  readonly lifting: string;
  readonly regions: PackedRegions;
  readonly floor: number;
  readonly point?: Float64Array;
  readonly lessons: Lessons;
  readonly model: {
    /** For each variable, its column in the regions, or -1 where they say nothing of it. */
    readonly columns: Int32Array;
    readonly bounds: Float64Array;
    readonly floor: number;
    readonly point?: Float64Array;
  };
}

/** A model, its rewrite, the program that is searched in its place, and that search. */
export interface Subject {
  readonly model: Program;
  readonly rewrite: Rewrite;
  readonly program: Program;
  readonly open: OpenSearch;
  /** Where the search writes a proof. */
  readonly proving?: { readonly statement: Statement; readonly recorder: Recorder };
}

export function snapshotOf(subject: Subject, context: SolveContext, effort: Effort): Snapshot {
  const { rewrite, open } = subject;
  const { search, incumbent, lifted } = open;
  const { point } = incumbent;
  const regions = packRegions(search.open, lifted.columnCount);
  const floor = Math.min(search.floor, incumbent.cutoff);
  const outcome = { status: "unknown", stop: "interrupted" } as const;
  const restored = (bound: number): number =>
    Number.isFinite(bound) ? (rewrite.restore({ ...outcome, bound }).bound ?? -Infinity) : bound;
  return {
    relativeGap: context.relativeGap,
    absoluteGap: context.absoluteGap,
    effort,
    lifting: liftingFingerprint(subject.program, lifted),
    regions,
    floor,
    point,
    lessons: lessonsOf(open),
    model: {
      columns: keptColumns(subject),
      bounds: regions.bounds.map(restored),
      floor: restored(floor),
      point: point && rewrite.restore({ ...outcome, point }).point,
    },
  };
}

export function hasSameColumns(
  { program, open }: Subject,
  { lifting, regions }: Snapshot,
): boolean {
  const { lifted } = open;
  return lifting === liftingFingerprint(program, lifted) && regions.width === lifted.columnCount;
}

/** Fills a search that holds no region yet. */
export function restoreSnapshot(subject: Subject, snapshot: Snapshot): void {
  const { program, open } = subject;
  const { search, incumbent } = open;
  const { regions, model } = snapshot;
  const whole = cloneBox(open.root);
  const isSame = hasSameColumns(subject, snapshot);
  const { point, floor } = isSame ? snapshot : model;
  if (point?.length === program.lower.length) incumbent.offer(point);
  search.floor = floor;
  if (isSame) learn(open, snapshot.lessons);
  // Without their other columns the regions overlap, which costs time and loses no point.
  const sources = keptColumns(subject).map((kept) => (kept < 0 ? -1 : model.columns[kept]));
  const nodes = isSame
    ? unpackRegions(regions, whole)
    : unpackRegions({ ...regions, bounds: model.bounds }, whole, sources);
  for (const node of nodes) search.add(node);
}

/** Each variable's own index where the searched program leaves its meaning alone, and else -1. */
function keptColumns({ model, program }: Subject): Int32Array {
  const isUsed = reachable(program.graph, programRoots(program));
  const isAligned = program.lower.length === model.lower.length;
  return Int32Array.from(model.lower, (_, at) =>
    isAligned && isUsed[at] && program.lower[at] < program.upper[at] ? at : -1,
  );
}
