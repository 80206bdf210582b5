import { reachable } from "../../graph/graph.js";
import { type Program, programRoots } from "../../graph/program.js";
import { isCommutative } from "./colouring.js";
import { signlessSums } from "./signs.js";

/** Decides exactly whether renaming the variables leaves a program as it is. Nothing here rests on a hash. */
export class Invariance {
  work = 0;
  private readonly nodes: number[] = [];
  /** By node: the first that is written like it, but for the order of commuting arguments and a sign that is idle. */
  private readonly twins: Int32Array;
  private readonly byText = new Map<string, number>();
  private readonly rows: Set<string>;
  private readonly signless: Uint8Array;

  constructor(private readonly program: Program) {
    const { graph, constraints } = program;
    const live = reachable(graph, programRoots(program));
    this.signless = signlessSums(program, live);
    this.twins = Int32Array.from(live, (_, node) => node);
    for (let node = graph.variableCount; node < graph.nodeCount; node++) {
      if (!live[node]) continue;
      const text = this.textOf(node, this.twins);
      if (!this.byText.has(text)) this.byText.set(text, node);
      this.twins[node] = this.byText.get(text)!;
      this.nodes.push(node);
    }
    this.rows = new Set(Array.from(constraints, (_, row) => this.rowText(row, this.twins)));
  }

  /** Whether a point with `x[images[i]]` in the place of each `x[i]` is always as feasible and as good. */
  holdsUnder(images: Int32Array): boolean {
    const { program, twins } = this;
    const { graph, lower, upper, integer, constraints, objective } = program;
    const { edgeStart, children } = graph;
    const isAlike = (to: number, from: number): boolean =>
      lower[to] === lower[from] && upper[to] === upper[from] && integer[to] === integer[from];
    if (!images.every(isAlike) || new Set(images).size < graph.variableCount) return false;
    const moved = twins.slice();
    moved.set(images);
    this.work += children.length + 100 * images.length;
    for (const node of this.nodes) {
      let edge = edgeStart[node];
      while (edge < edgeStart[node + 1] && moved[children[edge]] === twins[children[edge]]) edge++;
      if (edge === edgeStart[node + 1]) continue;
      const image = this.byText.get(this.textOf(node, moved));
      if (image === undefined) return false;
      moved[node] = image;
    }
    return (
      moved[objective] === twins[objective] &&
      constraints.every(
        (node, row) => moved[node] === twins[node] || this.rows.has(this.rowText(row, moved)),
      )
    );
  }

  private textOf(node: number, names: Int32Array): string {
    const text = this.signedText(node, names, 1);
    if (!this.signless[node]) return text;
    const negated = this.signedText(node, names, -1);
    return `either ${text < negated ? text : negated}`;
  }

  private signedText(node: number, names: Int32Array, sign: number): string {
    const { operators, parameters, edgeStart, children, weights } = this.program.graph;
    const parts: string[] = [];
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++)
      parts.push(`${names[children[edge]]}*${sign * weights[edge]}`);
    if (isCommutative(operators[node])) parts.sort();
    this.work += 100 * (1 + parts.length);
    return `${operators[node]} ${sign * parameters[node]} ${parts.join()}`;
  }

  private rowText(row: number, names: Int32Array): string {
    const { constraints, constraintLower, constraintUpper } = this.program;
    return `${names[constraints[row]]} ${constraintLower[row]} ${constraintUpper[row]}`;
  }
}
