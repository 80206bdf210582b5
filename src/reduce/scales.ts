import { Operator } from "../graph/graph.js";
import type { Program } from "../graph/program.js";
import { sampleOf } from "../graph/repeats.js";
import { clamp } from "../interval/box.js";
import { sideSize, typicalSizes } from "./sizes.js";

/** Other units for a program, as exponents of two. */
export interface Scales {
  /** The unit of each variable, then of each sum that gets one. It is 0 for whole variables. */
  readonly units: Int32Array;
  /** What each constraint is multiplied by. It is not negative, so no tolerance becomes looser. */
  readonly rows: Int32Array;
  /** What the objective is multiplied by. */
  readonly objective: number;
}

/** Solvers do well on variables between these sizes, and on rows and objectives from the third on. */
const [LEAST_VARIABLE, MOST_VARIABLE, LEAST_ROW] = [-6, 17, -5];
/** The sizes that a variable, a row and an objective are brought to. */
const [VARIABLE, ROW, OBJECTIVE] = [2, 3, 5];
/** An objective is sized by its largest term, and that of a discretized model has very many. */
const MILD = { unit: 14, objective: 20 };
/** Far enough from overflow and underflow for products of a few such numbers. */
export const LARGEST_EXPONENT = 200;

/** Scales that are known to change nothing, which spares a pass over millions of zeros. */
const UNCHANGING = new WeakSet<Scales>();

export function unitScales({ graph, constraints }: Program): Scales {
  let units: Int32Array | undefined;
  const scales = {
    get units() {
      return (units ??= new Int32Array(graph.nodeCount));
    },
    rows: new Int32Array(constraints.length),
    objective: 0,
  };
  UNCHANGING.add(scales);
  return scales;
}

export function changesUnits(scales: Scales): boolean {
  if (UNCHANGING.has(scales)) return false;
  return scales.objective !== 0 || scales.units.some(Boolean) || scales.rows.some(Boolean);
}

/** Whether they change something, but no variable or row by more than a factor of some thousands. */
export function areMild(scales: Scales, { lower }: Program): boolean {
  if (!changesUnits(scales)) return false;
  const isMild = (exponent: number): boolean => Math.abs(exponent) <= MILD.unit;
  const { units, rows, objective } = scales;
  return (
    objective <= MILD.objective &&
    units.subarray(0, lower.length).every(isMild) &&
    rows.every(isMild)
  );
}

/** A whole exponent near this one, or 0 where it says nothing. */
export function exponentNear(size: number): number {
  return Number.isFinite(size) ? clamp(Math.round(size), -LARGEST_EXPONENT, LARGEST_EXPONENT) : 0;
}

/**
 * Units in which the program's sizes are moderate. A program whose sizes are so already keeps its own.
 * Any other gets nearly the same numbers, whatever units it was written in.
 */
export function scalesOf(program: Program): Scales {
  const { graph, constraints, integer } = program;
  const sample = sampleOf(program);
  if (sample && !changesUnits(scalesOf(sample))) return unitScales(program);
  const sizes = typicalSizes(program);
  const rowSizes = new Float64Array(constraints.length).map((_, row) =>
    Math.max(sizes[constraints[row]], sideSize(program, row)),
  );
  const objectiveSize = varyingSize(program, sizes);
  const isSmall = (size: number): boolean => size < LEAST_ROW && size > -Infinity;
  const isOdd = (whole: number, variable: number): boolean =>
    !whole && (sizes[variable] < LEAST_VARIABLE || sizes[variable] > MOST_VARIABLE);
  const scales = unitScales(program);
  if (!integer.some(isOdd) && !rowSizes.some(isSmall) && !isSmall(objectiveSize)) return scales;
  for (let node = 0; node < graph.nodeCount; node++) {
    const hasUnit =
      node < graph.variableCount ? !integer[node] : graph.operators[node] === Operator.Sum;
    if (hasUnit) scales.units[node] = exponentNear(sizes[node] - VARIABLE);
  }
  rowSizes.forEach((size, row) => (scales.rows[row] = Math.max(0, exponentNear(ROW - size))));
  return { ...scales, objective: Math.max(0, exponentNear(OBJECTIVE - objectiveSize)) };
}

/** The size of the objective without its constant. */
function varyingSize({ graph, objective }: Program, sizes: Float64Array): number {
  const { operators, edgeStart, children, weights } = graph;
  if (operators[objective] === Operator.Constant) return -Infinity;
  if (operators[objective] !== Operator.Sum) return sizes[objective];
  let size = -Infinity;
  for (let edge = edgeStart[objective]; edge < edgeStart[objective + 1]; edge++)
    size = Math.max(size, Math.log2(Math.abs(weights[edge])) + sizes[children[edge]]);
  return size;
}
