import {
  type Graph,
  Operator,
  alwaysEvaluated,
  isLinearOperator,
  reachable,
} from "../../graph/graph.js";
import { type Program, programRoots } from "../../graph/program.js";
import { type Box, cloneBox, readSide } from "../../interval/box.js";
import { Interval } from "../../interval/interval.js";
import { Curvature, Curvatures } from "../../structure/curvature.js";
import type { Ordering } from "../../structure/symmetry/orderings.js";
import { Demand, demandOfSides, passed, spreadDemand } from "../demand.js";
import { widenedSides } from "../../graph/widening.js";
import { type Network, type Opaque, networkOf } from "../network.js";
import { Propagator } from "../contract/propagation.js";
import { nodeDemandsOf } from "./as-written.js";
import { Columns } from "./columns.js";
import { Expressions } from "./expressions.js";
import { describeByEnvelopes, describeSteps, expandProducts } from "./identities.js";
import { Linearizer } from "./linearize.js";
import { Monomials } from "./monomials.js";
import { boundDecays, boundPerspectives } from "./perspectives.js";
import { PowerMeans } from "./power-means.js";
import { linkParallelSums } from "./ridges.js";
import {
  type RowProduct,
  completeRowProducts,
  findRowProducts,
  multiplyEquality,
} from "./row-products.js";

const MOST_INTRICATE_VARIABLES = 4;

/** A column that is convex or concave as a whole, though its single operations do not show it. */
export interface Curved extends Opaque {
  readonly curvature: Curvature;
  /** Where given, the column is not negative, and it is some power within this of 1 that has the curvature. */
  readonly excess?: number;
}

/** A network that is made for relaxing, and what its relaxations need to know of it. */
export interface Lifted extends Network {
  /** The objective's column. */
  readonly objective: number;
  /** A `Demand` for each column. One without any takes no part in a relaxation. */
  readonly demands: Uint8Array;
  /** The rows that relaxations hold. */
  readonly activeRows: readonly number[];
  readonly rowProducts: readonly RowProduct[];
  readonly curved: readonly Curved[];
  /** Long expressions in few variables, which αBB relaxes better as a whole once boxes are small. */
  readonly intricate: readonly Opaque[];
}

/** Undefined where propagation alone proves that the program has no feasible point. */
export function lift(program: Program, orderings: readonly Ordering[] = []): Lifted | undefined {
  const plain = networkOf(program);
  const ranges = cloneBox(plain.box);
  if (!new Propagator(plain).contract(ranges)) return undefined;
  const demands = nodeDemandsOf(program, plain, ranges);
  return new Lifter(new Columns(), program, ranges, demands).run(orderings);
}

/** `ranges` holds the feasible values of the graph's nodes, which are the columns of `plain`. */
export function liftInto(columns: Columns, program: Program, plain: Network, ranges: Box): Lifted {
  return new Lifter(columns, program, ranges, nodeDemandsOf(program, plain, ranges)).run();
}

function isIntricate(graph: Graph, root: number): boolean {
  const live = reachable(graph, [root]);
  let [variables, operations] = [0, 0];
  for (let node = 0; node <= root; node++) {
    if (live[node] && node < graph.variableCount) variables++;
    else if (
      live[node] &&
      !isLinearOperator(graph.operators[node]) &&
      graph.operators[node] !== Operator.If
    )
      operations++;
  }
  return variables <= MOST_INTRICATE_VARIABLES && operations >= Math.max(1, 3 * variables);
}

class Lifter {
  private readonly monomials: Monomials;
  private readonly linearizer: Linearizer;
  private readonly expressions: Expressions;
  /** Demands that come straight from the objective and the constraints, by column. */
  private readonly sources = new Map<number, Demand>();

  constructor(
    private readonly columns: Columns,
    private readonly program: Program,
    private readonly ranges: Box,
    private readonly nodeDemands: Uint8Array,
  ) {
    const { graph } = program;
    this.monomials = new Monomials(columns);
    this.linearizer = new Linearizer(columns, this.monomials);
    this.expressions = new Expressions(graph, ranges, nodeDemands, this.columns, this.linearizer);
  }

  run(orderings: readonly Ordering[] = []): Lifted {
    const { program, columns, monomials, expressions } = this;
    const { graph } = program;
    for (let variable = 0; variable < graph.variableCount; variable++) {
      columns.add(readSide(new Interval(), this.ranges, variable), program.integer[variable] === 1);
      this.demand(variable, Demand.Both);
    }
    const needed = alwaysEvaluated(graph, programRoots(program));
    for (let node = 0; node < graph.nodeCount; node++) if (needed[node]) expressions.add(node);
    const curved = columns.rewrites === "all" ? this.findCurved(needed) : [];
    const objective = this.addObjective();
    program.constraints.forEach((body, row) => this.addConstraint(body, row));
    for (const ordering of orderings) this.addOrdering(ordering);
    describeByEnvelopes(columns);
    linkParallelSums(columns, this.linearizer.directions);
    if (columns.rewrites === "all") {
      boundPerspectives(columns, monomials, this.linearizer);
      boundDecays(columns, monomials, (column, demand) => this.demand(column, demand));
    }
    let demands = this.spread();
    const isInUse = (column: number): boolean => demands[column] > Demand.None;
    monomials.linkLogarithms();
    expandProducts(columns, monomials, this.linearizer, isInUse);
    demands = this.spread();
    const completed = completeRowProducts(columns, monomials, this.activeRows(demands), isInUse);
    for (const column of completed) this.demand(column, Demand.Both);
    if (completed.length > 0) demands = this.spread();
    const rowProducts = findRowProducts(columns, this.activeRows(demands), isInUse).filter(
      (product) => {
        for (const column of product.products) if (column >= 0) this.demand(column, Demand.Both);
        return multiplyEquality(columns, product) < 0;
      },
    );
    demands = this.spread();
    const activeRows = this.activeRows(demands);
    const node = program.objective;
    const intricate = isIntricate(graph, node) ? [{ column: objective, node }] : [];
    return { ...this.network(), objective, demands, activeRows, rowProducts, curved, intricate };
  }

  private demand(column: number, demand: Demand): void {
    this.sources.set(column, (this.sources.get(column) ?? Demand.None) | demand);
  }

  /** The objective has a column of its own, whose lower bound a relaxation can leave out. */
  private addObjective(): number {
    const { columns } = this;
    const column = this.expressions.columnOf(this.program.objective);
    const isShared =
      !columns.sums[column] || this.program.constraints.includes(this.program.objective);
    const objective = isShared ? columns.copyOf(column) : column;
    this.demand(objective, Demand.Under);
    describeSteps(columns, column);
    return objective;
  }

  private addConstraint(body: number, index: number): void {
    const { columns, expressions } = this;
    const sides = new Interval(...widenedSides(this.program, index));
    const demand = demandOfSides(sides.lower, sides.upper);
    const own = expressions.existingColumn(body);
    if (own >= 0) {
      columns.ranges[own].intersect(sides);
      return this.demand(own, demand);
    }
    const { rows } = columns;
    const before = rows.count;
    const row = this.linearizer.constrain(expressions.termsOf(body), sides, demand);
    for (let added = before; added <= row; added++)
      if (columns.defines[added] < 0) columns.rowSources.set(added, { body });
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      this.demand(rows.columns[entry], passed(demand, rows.values[entry]));
    }
    if (rows.start[row + 1] - rows.start[row] < 2) columns.passiveRows.add(row);
  }

  private addOrdering([larger, smaller]: Ordering): void {
    const { rows, defines } = this.columns;
    rows.push(larger, 1);
    rows.push(smaller, -1);
    defines[rows.close(0, Infinity)] = -1;
  }

  private findCurved(needed: Uint8Array): Curved[] {
    const { graph } = this.program;
    const { operators, edgeStart, children } = graph;
    const isProduct = (node: number): boolean =>
      operators[node] === Operator.Multiply || operators[node] === Operator.Divide;
    const outermost = new Uint8Array(graph.nodeCount);
    for (const root of programRoots(this.program)) outermost[root] = 1;
    for (let node = graph.variableCount; node < graph.nodeCount; node++) {
      if (isProduct(node)) continue;
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
        outermost[children[edge]] = 1;
      }
    }
    const curved: Curved[] = [];
    const add = (node: number, shape: Omit<Curved, keyof Opaque>): void => {
      const column = this.expressions.columnOf(node);
      this.demand(column, this.nodeDemands[node]);
      curved.push({ node, column, ...shape });
    };
    const means = new PowerMeans(graph, this.ranges);
    let curvatures: Curvatures | undefined;
    for (let node = graph.variableCount; node < graph.nodeCount; node++) {
      const isOfSum =
        operators[node] === Operator.Power && operators[children[edgeStart[node]]] === Operator.Sum;
      const mean = needed[node] && isOfSum && means.of(node);
      if (mean && mean.curvature & this.nodeDemands[node]) add(node, mean);
      const isAggregate = operators[node] === Operator.Sqrt || operators[node] === Operator.Log;
      if (!needed[node] || !(isAggregate || (isProduct(node) && outermost[node]))) continue;
      if (children[edgeStart[node + 1] - 1] < graph.variableCount) {
        if (children[edgeStart[node]] < graph.variableCount) continue;
      }
      curvatures ??= new Curvatures(graph, this.ranges);
      const curvature = curvatures.of(node);
      if (curvature === Curvature.Affine || (curvature & this.nodeDemands[node]) === 0) continue;
      if (isAggregate && curvature === Curvature.Concave) continue;
      add(node, { curvature });
    }
    return curved;
  }

  private network(): Network {
    const { ranges, integer, rows, defines, relations, count } = this.columns;
    const box = {
      lower: Float64Array.from(ranges, ({ lower }) => lower),
      upper: Float64Array.from(ranges, ({ upper }) => upper),
    };
    return {
      graph: this.program.graph,
      columnCount: count,
      box,
      integer: Uint8Array.from(integer, Number),
      rows,
      defines,
      relations,
      opaque: this.expressions.opaque,
    };
  }

  private spread(): Uint8Array {
    const network = this.network();
    const demands = new Uint8Array(network.columnCount);
    for (const [column, demand] of this.sources) demands[column] = demand;
    spreadDemand(network, network.box, demands, this.columns.passiveRows);
    return demands;
  }

  private activeRows(demands: Uint8Array): number[] {
    const { defines, passiveRows } = this.columns;
    return [...defines.keys()].filter(
      (row) => !passiveRows.has(row) && (defines[row] < 0 || demands[defines[row]] !== Demand.None),
    );
  }
}
