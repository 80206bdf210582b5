/**
 * Bounds a program of weakly coupled parts. The few rows that tie them go into the objective with their
 * duals, and each part of that Lagrangian is searched by itself.
 */
import { Operator, reachable } from "../graph/graph.js";
import { ProgramBuilder } from "../graph/program-builder.js";
import type { Program } from "../graph/program.js";
import { Subgraphs } from "../graph/subgraphs.js";
import { widenedSides } from "../graph/widening.js";
import { Interval } from "../interval/interval.js";
import { addDown, multiplyDown } from "../interval/rounding.js";
import { type Outcome, type SolveContext, freshState } from "../solvers/contract.js";
import type { Steps } from "../solvers/steps.js";
import type { Incumbent } from "./incumbent.js";

const MOST_COUPLING_ROWS = 4;
/** No part may hold more than this share of the variables. */
const LARGEST_PART = 0.6;
/** With fewer parts for each constraint that ties them, prices leave nearly all of the gap. */
const PARTS_A_TIE = 3;
const NODES_A_PART = 300;
const MOST_EDGES = 50_000;
const [SUMS_OPENED, MOST_PIECES] = [3, 1000];

/** A node times some weights: a term of the objective, or with a `row`, of a coupling row. */
interface Piece {
  readonly node: number;
  readonly weights: readonly number[];
  /** Whether it stands for the constant of that sum alone. */
  readonly isConstant?: boolean;
  readonly row: number;
}

interface Part {
  readonly variables: number[];
  readonly rows: number[];
  readonly pieces: Piece[];
}

interface Split {
  readonly parts: readonly Part[];
  readonly coupling: readonly number[];
  readonly constants: readonly Piece[];
}

type Run = (program: Program, context: SolveContext) => Steps<Outcome>;

/** The terms of a root, with the sums among them opened as far as `SUMS_OPENED`. */
function piecesOf({ graph }: Program, root: number, row: number): Piece[] {
  const { operators, edgeStart, children, weights } = graph;
  let pieces: Piece[] = [{ node: root, weights: [], row }];
  for (let depth = 0; depth < SUMS_OPENED && pieces.length < MOST_PIECES; depth++) {
    pieces = pieces.flatMap((piece): Piece | Piece[] => {
      const { node } = piece;
      if (operators[node] !== Operator.Sum || piece.isConstant) return piece;
      const terms = Array.from(
        children.subarray(edgeStart[node], edgeStart[node + 1]),
        (child, at) => ({
          node: child,
          weights: [...piece.weights, weights[edgeStart[node] + at]],
          row,
        }),
      );
      return [{ ...piece, isConstant: true }, ...terms];
    });
  }
  return pieces;
}

/** Frees the longest rows one by one, until the rest falls apart. */
export function splitOf(program: Program): Split | undefined {
  const { graph, constraints, lower, upper } = program;
  const isSum = graph.operators[program.objective] === Operator.Sum;
  if (!isSum || graph.children.length > MOST_EDGES || program.complements.length > 0) return;
  const subgraphs = new Subgraphs(graph);
  const members = Array.from(constraints, (body) => subgraphs.variablesOf(body));
  const longest = [...constraints.keys()].sort((a, b) => members[b].length - members[a].length);
  const movable = lower.filter((end, at) => end < upper[at]).length;
  const most = program.integer.includes(1) ? 0 : Math.min(MOST_COUPLING_ROWS, longest.length);
  const [pieces, constants, holders]: [Piece[], Piece[], Int32Array[]] = [[], [], []];
  const free = (root: number, row: number): void => {
    for (const piece of piecesOf(program, root, row)) {
      (piece.isConstant ? constants : pieces).push(piece);
      if (!piece.isConstant) holders.push(subgraphs.variablesOf(piece.node));
    }
  };
  free(program.objective, -1);
  for (let count = 0; count <= most; count++) {
    const leaders = Int32Array.from(lower.keys());
    const leaderOf = (variable: number): number => {
      while (leaders[variable] !== variable)
        variable = leaders[variable] = leaders[leaders[variable]];
      return variable;
    };
    const rows = longest.slice(count);
    for (const group of holders.concat(rows.map((row) => members[row])))
      for (const variable of group) leaders[leaderOf(variable)] = leaderOf(group[0]);
    const parts = new Map<number, Part>();
    const partOf = (variable = 0): Part => {
      const leader = leaderOf(variable);
      if (!parts.has(leader)) parts.set(leader, { variables: [], rows: [], pieces: [] });
      return parts.get(leader) as Part;
    };
    for (const variable of lower.keys()) partOf(variable).variables.push(variable);
    for (const row of rows) partOf(members[row][0]).rows.push(row);
    pieces.forEach((piece, at) => partOf(holders[at][0]).pieces.push(piece));
    const all = [...parts.values()];
    const isEven = all.every(({ variables }) => variables.length <= LARGEST_PART * movable);
    if (isEven && all.length >= PARTS_A_TIE * count)
      return { parts: all, coupling: longest.slice(0, count), constants };
    if (count < most) free(constraints[longest[count]], longest[count]);
  }
  return undefined;
}

/** A lower bound that holds despite rounding, or minus infinity. The parts' best points are offered together. */
export function* boundByParts(
  program: Program,
  { parts, coupling, constants }: Split,
  incumbent: Incumbent,
  context: SolveContext,
  run: Run,
): Steps<number> {
  const { point, duals, objective } = incumbent;
  if (!point || (!duals && coupling.length > 0)) return -Infinity;
  // At a feasible point, `dual * (side - body)` is at most 0 for the side that the dual's sign names.
  const rates = new Map<number, number>();
  let bound = 0;
  for (const row of coupling) {
    const side = widenedSides(program, row)[duals![row] > 0 ? 0 : 1];
    const dual = Number.isFinite(side + duals![row]) ? duals![row] : 0;
    bound = addDown(bound, multiplyDown(dual, side));
    rates.set(row, -dual);
  }
  for (const { node, weights, row } of constants) {
    const value = new Interval().setPoint(program.graph.parameters[node]);
    for (const weight of [...weights, rates.get(row) ?? 1]) value.scale(value, weight);
    bound = addDown(bound, value.lower);
  }
  const best = point.slice();
  const absoluteGap = (0.5 * incumbent.gapAt(objective)) / parts.length;
  for (const part of parts) {
    const state = freshState();
    const outcome = yield* run(programOf(program, part, rates, point), {
      ...context,
      ...{ absoluteGap, relativeGap: 0, scalesFloor: false, state },
      ...{ facilities: undefined, onExpand: undefined, showPoint: undefined },
      options: { ...context.options, nodeLimit: NODES_A_PART },
    });
    context.state.evaluations += state.evaluations;
    if (outcome.point)
      part.variables.forEach((variable, at) => (best[variable] = outcome.point![at]));
    bound = outcome.status === "optimal" ? addDown(bound, outcome.bound as number) : -Infinity;
    if (bound === -Infinity || context.mustStop()) return (incumbent.offer(best), -Infinity);
  }
  incumbent.offer(best);
  return bound;
}

function programOf(
  program: Program,
  { variables, rows, pieces }: Part,
  rates: ReadonlyMap<number, number>,
  start: Float64Array,
): Program {
  const { graph, lower, upper, integer, constraints } = program;
  const builder = new ProgramBuilder();
  const copies = new Int32Array(graph.nodeCount);
  for (const at of variables)
    copies[at] = builder.variable(lower[at], upper[at], start[at], integer[at] === 1);
  const roots = [...pieces.map(({ node }) => node), ...rows.map((row) => constraints[row])];
  const needed = reachable(graph, roots);
  for (let node = graph.variableCount; node < graph.nodeCount; node++)
    if (needed[node]) copies[node] = builder.copyNode(graph, node, copies);
  const terms = pieces.map(({ node, weights }) =>
    weights.reduceRight((term, weight) => builder.scale(term, weight), copies[node]),
  );
  builder.beginSum();
  pieces.forEach(({ row }, at) => builder.addTerm(terms[at], rates.get(row) ?? 1));
  builder.minimize(builder.endSum());
  for (const row of rows)
    builder.constrain(
      copies[constraints[row]],
      program.constraintLower[row],
      program.constraintUpper[row],
    );
  return builder.build();
}
