import { encloseGraph } from "../../../autodiff/interval-values.js";
import { type Box, clamp, cloneBox, middleOf, readSide } from "../../../interval/box.js";
import { Interval } from "../../../interval/interval.js";
import { addUp, multiplyUp } from "../../../interval/rounding.js";
import type { Steps } from "../../steps.js";
import { tightenSide } from "../../../relax/contract/contractor.js";
import { type Setting, SettingMethod } from "../common/setting.js";
import type { Region } from "../../../search/search.js";
import type { BilinearProgram } from "./bilinear.js";
import { type Gradient, type Inequality, Lagrangian } from "./lagrangian.js";
import { X } from "./partition.js";
import { Primal, type PrimalSolution } from "./primal.js";
import { type Lineage, RelaxedDual } from "./relaxed-dual.js";

export interface GopOptions {
  readonly property1: boolean;
  readonly property2: boolean;
  readonly property3: boolean;
  readonly localSolves: boolean;
}

/** A region of `y`, within `box` and the rows of `lineage`, and the point at which its primal is solved. */
export interface GopNode extends Region {
  readonly point: Float64Array;
  readonly box: Box;
  readonly lineage?: Lineage;
  /** How often a cut has not moved the point, here and in the ancestors. */
  readonly stalls?: number;
}

/** One bound of a connected variable, and where it minimizes the Lagrangian. */
interface Choice {
  readonly end: number;
  /** The sign that the gradient must have; 0 where this bound serves the whole region. */
  readonly sign: number;
  readonly row?: Inequality;
}

/** The properties may lose this share of the gap, in all, where a gradient only just changes sign. */
const GAP_SPENT = 0.001;
/** An iteration that leaves more open regions than this is given up. */
const MOST_PARTS = 100_000;
/** A point that a cut has not moved goes this share of the way to its box's middle, up to so many times. */
const [INWARDS, MOST_STALLS] = [1e-3, 2];

/** Visweswaran and Floudas's GOP. A node is one iteration: a primal, and its relaxed duals. */
export class GopSearch extends SettingMethod<GopNode> {
  isRigorous = true;
  /** Of the last iteration. */
  last?: { readonly solution: PrimalSolution; readonly lagrangian: Lagrangian };
  private readonly primal: Primal;
  private readonly dual: RelaxedDual;

  constructor(
    setting: Setting,
    private readonly program: BilinearProgram,
    private readonly options: GopOptions,
    private readonly context = setting.context,
  ) {
    super(setting);
    const { graph, objective } = setting.program;
    const range = readSide(new Interval(), encloseGraph(graph, program.box), objective);
    this.primal = new Primal(program, context);
    this.dual = new RelaxedDual(program, range, context);
  }

  begin(start: Float64Array): GopNode {
    const { box } = this.program;
    const point = start.map((value, at) => clamp(value, box.lower[at], box.upper[at]));
    return { bound: this.setting.bound, depth: 0, point, box };
  }

  *expand(node: GopNode): Steps<GopNode[] | number> {
    const { setting, primal, program } = this;
    const solution = (node.stalls ?? 0) > MOST_STALLS ? undefined : yield* primal.solve(node.point);
    if (!solution) return this.context.mustStop() ? [node] : node.bound;
    setting.incumbent.offer(solution.point);
    if (this.options.localSolves) {
      yield* setting.tryAt(
        solution.point,
        program.box,
        primal.lp.work + this.dual.lp.work,
        node.depth,
      );
    }
    const lagrangian = new Lagrangian(program, solution, node.box);
    this.isRigorous &&= lagrangian.isRigorous;
    this.last = { solution, lagrangian };
    const isFeasible = solution.value !== undefined;
    const budget = isFeasible ? GAP_SPENT * setting.incumbent.gapAt(solution.value) : 1e-9;
    let slack = 0;
    const choices = lagrangian.gradients.map((gradient) => {
      const [own, lost] = this.choicesFor(
        lagrangian,
        gradient,
        node,
        budget / program.connected.length,
      );
      slack = addUp(slack, lost);
      return own;
    });
    const parts: GopNode[] = [];
    for (const combination of combinations(choices)) {
      yield;
      if (this.context.mustStop()) return [node];
      if (parts.length === MOST_PARTS) return node.bound;
      const box = this.boxOf(node, lagrangian, combination);
      if (!box) continue;
      const { entries, constant } = lagrangian.cut(
        combination.map(({ end }) => end),
        slack,
      );
      const bound = { index: this.dual.boundColumn, weight: new Interval(1, 1) };
      const cut = { entries: isFeasible ? [...entries, bound] : entries, constant };
      const relaxed = yield* this.relax(node, box, combination, cut);
      // Without the properties some choices only repeat another's region, or a face of it.
      const repeats = combination.some(
        ({ sign }, at) => sign < 0 && lagrangian.gradients[at].columns.length === 0,
      );
      const isFace = box.lower.some(
        (lower, at) => lower === box.upper[at] && node.box.lower[at] < node.box.upper[at],
      );
      if (!repeats && !isFace) parts.push(...relaxed);
    }
    return parts;
  }

  /** The bounds that a connected variable must take in turn, and what is lost by leaving one out. */
  private choicesFor(
    lagrangian: Lagrangian,
    gradient: Gradient,
    node: GopNode,
    budget: number,
  ): [Choice[], lost: number] {
    const { program, options } = this;
    const region = options.property3 ? node.box : program.box;
    const sides = program.roles[gradient.variable] === X ? program.box : region;
    const [lower, upper] = [sides.lower[gradient.variable], sides.upper[gradient.variable]];
    const range = lagrangian.rangeOf(gradient, region);
    const lostAtLower = multiplyUp(Math.max(0, -range.lower), addUp(upper, -lower));
    const lostAtUpper = multiplyUp(Math.max(0, range.upper), addUp(upper, -lower));
    const isZero = options.property2 && Math.max(lostAtLower, lostAtUpper) <= budget;
    const hasOneSign = options.property1 && Math.min(lostAtLower, lostAtUpper) <= budget;
    if (isZero || hasOneSign) {
      const end = lostAtLower <= lostAtUpper ? lower : upper;
      return [[{ end, sign: 0 }], Math.min(lostAtLower, lostAtUpper)];
    }
    const choice = (end: number, sign: number): Choice => ({
      end,
      sign,
      row: gradient.columns.length > 1 ? lagrangian.qualifying(gradient, sign) : undefined,
    });
    return [[choice(lower, 1), choice(upper, -1)], 0];
  }

  /**
   * A qualifying row in one variable is a bound on it. There is no box where two such rows point opposite
   * ways, because they leave only a face that other choices cover.
   */
  private boxOf(
    node: GopNode,
    { gradients }: Lagrangian,
    combination: readonly Choice[],
  ): Box | undefined {
    const directions = new Map<number, number>();
    for (const [at, { columns, slopes }] of gradients.entries()) {
      const direction = columns.length === 1 ? combination[at].sign * Math.sign(slopes[0]) : 0;
      if (direction === 0) continue;
      if (directions.get(columns[0]) === -direction) return undefined;
      directions.set(columns[0], direction);
    }
    const box = cloneBox(node.box);
    for (const [column, direction] of directions) {
      tightenSide(box, column, direction, direction * node.point[column]);
    }
    return box;
  }

  /** One relaxed dual, and the node that it gives unless it is closed. */
  private *relax(
    node: GopNode,
    box: Box,
    combination: readonly Choice[],
    cut: Inequality,
  ): Steps<GopNode[]> {
    const { dual } = this;
    this.context.state.iterations++;
    const lineage = {
      rows: [cut, ...combination.flatMap(({ row }) => row ?? [])],
      parent: node.lineage,
    };
    const solution = yield* dual.solve(box, lineage, node.point, this.cutoff);
    const bound = Math.max(node.bound, solution.bound);
    if (this.closes(bound)) return [];
    const point = node.point.map((_, at) =>
      clamp(solution.point[at], box.lower[at], box.upper[at]),
    );
    const next = { bound, depth: node.depth + 1, box, lineage };
    if (!point.every(Number.isFinite)) return [{ ...next, point, stalls: Infinity }];
    if (point.some((value, at) => value !== node.point[at]))
      return [{ ...next, point, stalls: node.stalls }];
    // On the edge of the feasible set the multipliers say little, so the next primal is solved further in.
    const inner = point.map(
      (value, at) => value + INWARDS * (middleOf(box.lower[at], box.upper[at]) - value),
    );
    return [{ ...next, point: inner, stalls: (node.stalls ?? 0) + 1 }];
  }
}

/** Every way to take one item of each list. There may be too many to hold, so they come one by one. */
function* combinations<Item>(lists: readonly (readonly Item[])[]): Generator<Item[]> {
  const picks = lists.map(() => 0);
  for (;;) {
    yield lists.map((list, at) => list[picks[at]]);
    const next = picks.findIndex((pick, at) => pick + 1 < lists[at].length);
    if (next < 0) return;
    picks.fill(0, 0, next)[next]++;
  }
}
