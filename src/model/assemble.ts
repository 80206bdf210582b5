import { gapMiss, orderedSetMiss, orderedSetsOf } from "../graph/choices.js";
import type { Problem } from "../graph/problem.js";
import { refuse } from "../language/limits.js";
import { isLogical } from "../language/logic.js";
import { closest, didYouMean } from "../language/suggest.js";
import type * as Syntax from "../language/syntax.js";
import { ColumnwiseTerms, columnAttributes } from "./columns.js";
import { type Bounds, areAlike, boundsOf } from "./bounds.js";
import type { Runner } from "./commands.js";
import { addConstraint } from "./constraints.js";
import type { Standing } from "./environment.js";
import { LabelList } from "./labels.js";
import { Repeater } from "./repeater.js";
import { showName, tupleAt } from "./sets.js";
import { Table } from "./table.js";
import type { TermBuilder } from "./terms.js";

/** A member of a declaration, by its position in the index set. */
interface Cell {
  readonly table: Table;
  readonly index: number;
}

const UNRESTRICTED: Bounds = { lower: -Infinity, upper: Infinity, integer: false };

/** Builds the program from the declarations, as the commands left them. */
export class Assembler {
  private readonly variables = new LabelList();
  private readonly constraints = new LabelList();
  private readonly objective = new LabelList();
  private readonly defined = new LabelList();
  private readonly definedNodes: number[] = [];
  /** The variables whose values have gaps, and those in special ordered sets. */
  private readonly gapped: (Cell & { node: number; variable: number; pieces: number[] })[] = [];
  private readonly ordered: (Cell & {
    node: number;
    variable: number;
    set: number;
    weight: number;
  })[] = [];
  private readonly terms: TermBuilder;
  private readonly columns: ColumnwiseTerms;
  private readonly repeater: Repeater;

  /** From `leastRepeated` rows on, a declaration's rows may be copied, and the builder then lacks them. */
  constructor(
    private readonly runner: Runner,
    leastRepeated = Infinity,
  ) {
    this.repeater = new Repeater(runner.terms, leastRepeated);
    this.terms = runner.terms;
    this.columns = new ColumnwiseTerms(this.terms);
  }

  assemble(objectiveName: string | undefined): Omit<Problem, "with"> {
    const { terms, variables, constraints, objective } = this;
    terms.renew();
    terms.objectiveNode = (table, index) => this.columns.objective(table, index);
    const { builder } = terms;
    this.runner.environment.listMembers(terms);
    const ofKind = (kind: string): Table[] =>
      this.runner.declared.filter(({ definition }) => definition.kind === kind);
    const ordered = ofKind("var");
    // A defined variable may name an objective, which is whole only once all its columns are there.
    if (ordered.some((table) => columnAttributes(table).length > 0))
      ordered.sort((a, b) => Number(a.hasFormula) - Number(b.hasFormula));
    for (const table of ordered) {
      if (table.hasFormula) this.addDefined(table);
      else this.addVariables(table);
    }
    const sense = this.addObjective(ofKind("objective"), objectiveName);
    for (const table of ofKind("constraint")) this.addConstraints(table);
    this.addChoices();
    const last = this.runner.declared.at(-1)?.definition;
    if (last) {
      terms.enter(last, 0);
      terms.limit(last.span, "terms", builder.nodes.edgeCount);
      terms.leave();
    }
    const program = this.repeater.complete(builder.build());
    const { strictRows } = terms.facts;
    for (const [index, row] of strictRows) builder.replace(index, row);
    const { graph, renumbered } = builder.finish(this.definedNodes);
    const nodes = Int32Array.from(this.definedNodes, (node) => renumbered[node]);
    return {
      sense,
      program,
      ...(strictRows.size > 0 && { strict: this.repeater.complete(builder.build()) }),
      variables,
      constraints,
      objective,
      defined: { labels: this.defined, graph, nodes },
      ...(this.gapped.length > 0 && {
        pieces: new Map(this.gapped.map(({ variable, pieces }) => [variable, pieces])),
      }),
      ...(this.ordered.length > 0 && {
        orderedSets: orderedSetsOf(this.ordered.map((cell) => ({ ...cell, node: cell.variable }))),
      }),
      diagnostics: [...terms.warnings, ...this.runner.remarks()],
    };
  }

  /** Visits each member of a declaration in its frame, but for as many as a visit says to pass over. */
  private forEachCell(table: Table, visit: (index: number) => number | void): void {
    const { terms } = this;
    const domain = terms.domainOf(table);
    terms.enter(table.definition, table.definition.arity);
    for (let index = 0; index < domain.size; index++) {
      domain.write(index, terms.slots, terms.base);
      terms.step(table.definition.span);
      index += visit(index) ?? 0;
    }
    terms.leave();
  }

  /** Of the member whose frame this is. */
  private standing(table: Table): Standing {
    return this.runner.environment.standing(table, this.terms.slots, this.terms.base);
  }

  private reserve(table: Table, name: "variables" | "constraints", count: number): number {
    const { terms } = this;
    const { size } = terms.domainOf(table);
    terms.enter(table.definition, 0);
    terms.limit(table.definition.span, name, count + size);
    terms.leave();
    return size;
  }

  private addVariables(table: Table): void {
    const { terms } = this;
    const { builder } = terms;
    const { definition } = table;
    const declaration = definition.statement as Syntax.Declaration;
    const size = this.reserve(table, "variables", builder.variableCount + this.defined.count);
    const first = builder.variableCount;
    const firstNode = (terms.variableNodes[definition.slot] = builder.variables(size));
    this.repeater.firstVariables.set(definition, first);
    this.variables.add(definition, terms.domainOf(table), 0, size);
    const columns = columnAttributes(table);
    const { environment, suffixes, options } = this.runner;
    const isWhole = environment.isWhole(table);
    const isRelaxed = Boolean(environment.number("relax_integrality"));
    this.forEachCell(table, (index) => {
      const standing = isWhole ? "in" : this.standing(table);
      const { lower, upper, integer, pieces } =
        standing === "outside" ? UNRESTRICTED : boundsOf(terms, declaration);
      let start = terms.cell(table, index, definition.span) as number;
      // Scripts give a variable an infinite value to say that it has none yet.
      if (options.isScript && standing !== "out" && Math.abs(start) === Infinity) start = 0;
      if (!Number.isFinite(start))
        terms.fail(definition.span, "undefined-value", `The start value is ${start}.`);
      if (lower === Infinity || upper === -Infinity)
        terms.fail(
          definition.span,
          "undefined-value",
          `No number lies between ${lower} and ${upper}.`,
        );
      const isFixed = standing !== "in";
      const isOutside = isFixed && (start < lower || start > upper);
      const isInGap =
        isFixed && pieces?.some((end, at) => at % 2 === 1 && end < start && start < pieces[at + 1]);
      if ((isOutside || (isInGap && !isRelaxed)) && terms.warnings.length < 10) {
        const message = isOutside
          ? `It is fixed at ${start}, outside its bounds ${lower} and ${upper}, which are then ignored.`
          : `It is fixed at ${start}, outside its set, which is then ignored.`;
        terms.warnings.push({
          ...terms.fault(definition.span, "fixed-outside-bounds", message),
          severity: "warning",
        });
      }
      builder.lower[first + index] = isFixed ? start : lower;
      builder.upper[first + index] = isFixed ? start : upper;
      builder.start[first + index] = start;
      const isDiscrete = !isRelaxed && !suffixes.given(table, index, "relax");
      const node = firstNode + index;
      if (pieces && isDiscrete && !isFixed) {
        terms.facts.pieces.set(node, pieces);
        this.gapped.push({ table, index, node, variable: first + index, pieces });
      }
      const set = Number(suffixes.given(table, index, "sosno") ?? 0);
      if (set)
        this.ordered.push({
          table,
          index,
          node,
          variable: first + index,
          set,
          weight: Number(suffixes.given(table, index, "ref") ?? 0),
        });
      builder.integer[first + index] = Number(integer && isDiscrete);
      for (const column of columns) this.columns.add(column, firstNode + index);
      const isPlain = index === 0 && isWhole && !pieces && columns.length === 0 && suffixes.isEmpty;
      if (!isPlain || table.given.count > 0 || !areAlike(declaration)) return;
      for (const values of [builder.lower, builder.upper, builder.start, builder.integer])
        values.fill(values[first], first, first + size);
      return size;
    });
  }

  private addDefined(table: Table): void {
    const { terms } = this;
    const { definition } = table;
    const twin = (terms.variableNodes[definition.slot] = new Table(definition, true));
    // That of another problem may lack its data still, and is built only where it is used.
    if (!this.runner.environment.includes(table)) return;
    const size = this.reserve(table, "variables", terms.builder.variableCount + this.defined.count);
    this.defined.add(definition, terms.domainOf(twin), 0, size);
    for (let index = 0; index < size; index++)
      this.definedNodes.push(terms.cell(twin, index, definition.span) as number);
  }

  private addConstraints(table: Table): void {
    const { terms } = this;
    const { environment } = this.runner;
    if (!environment.includes(table)) return;
    const isWhole = environment.isWhole(table);
    const { body, complement } = table.definition.statement as Syntax.Constraint;
    const isLogic = body && !complement && isLogical(body);
    this.reserve(table, "constraints", this.constraints.count);
    const domain = terms.domainOf(table);
    this.forEachCell(table, (index) => {
      if (!isWhole && this.standing(table) !== "in") return;
      this.columns.row(table, index, (unnamed) =>
        addConstraint(terms, table.definition.statement as Syntax.Constraint, unnamed),
      );
      if (!isLogic) {
        const copies = isWhole && !this.columns.addsTo(table) ? this.repeater.copiesOf(table) : 0;
        this.constraints.add(table.definition, domain, index, 1 + copies);
        return copies;
      }
      const count = this.repeater.rowCount - this.constraints.count;
      this.constraints.addAuxiliary(
        table.definition,
        domain,
        index,
        count,
        count === 1 ? "" : undefined,
      );
      terms.limit(table.definition.span, "constraints", this.constraints.count);
    });
  }

  /** The rows that keep variables out of their gaps, and those of special ordered sets. */
  private addChoices(): void {
    const { terms, ordered } = this;
    const { builder } = terms;
    const add = ({ table, index }: Cell, suffix: string, miss: number | undefined): void => {
      if (miss === undefined) return;
      builder.constrain(miss, -Infinity, 0);
      this.constraints.addAuxiliary(table.definition, terms.domainOf(table), index, 1, suffix);
    };
    for (const cell of this.gapped) add(cell, ".in", gapMiss(builder, cell.node, cell.pieces));
    const cells = new Map(ordered.map((cell) => [cell.node, cell]));
    for (const [set, nodes] of orderedSetsOf(ordered))
      add(cells.get(nodes[0]) as Cell, ".sos", orderedSetMiss(builder, set > 0 ? 1 : 2, nodes));
  }

  private addObjective(tables: Table[], name: string | undefined): Problem["sense"] {
    const { terms } = this;
    const { builder } = terms;
    const chosen = this.chooseObjective(tables, name);
    if (chosen === undefined) return "none";
    const { table, index } = chosen;
    const { keyword } = table.definition.statement as Syntax.Objective;
    const node = this.columns.objective(table, index);
    builder.minimize(keyword === "maximize" ? builder.scale(node, -1) : node);
    this.objective.add(table.definition, terms.domainOf(table), index, 1);
    return keyword;
  }

  /** The one that the caller names, or else the first that is not dropped. */
  private chooseObjective(tables: Table[], wanted: string | undefined): Cell | undefined {
    const { terms } = this;
    const { environment } = this.runner;
    const bare = (text: string): string => text.replace(/['"\s]/g, "");
    const names: string[] = [];
    for (const table of tables) {
      if (wanted === undefined && !environment.includes(table)) continue;
      const domain = terms.domainOf(table);
      terms.expectSteps(table.definition.span, wanted ? domain.size : 0);
      for (let index = 0; index < domain.size; index++) {
        const subscripts = tupleAt(domain, index);
        const label = showName(table.definition.name, subscripts);
        const fits =
          wanted === undefined
            ? environment.standing(table, subscripts, 0) === "in"
            : bare(label) === bare(wanted);
        if (fits) return { table, index };
        if (names.length < 10) names.push(label);
        terms.step(table.definition.span);
      }
    }
    if (wanted === undefined) return undefined;
    const hint =
      didYouMean(closest(wanted, names)) || ` The model has ${names.join(", ") || "none"}.`;
    return refuse("unknown-objective", `There is no objective "${wanted}".${hint}`);
  }
}
