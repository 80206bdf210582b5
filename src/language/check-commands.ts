import { StatementChecker, formulaOf } from "./check-statements.js";
import { type Definition, type DefinitionKind, whatIs } from "./definitions.js";
import type { Span } from "./source.js";
import type * as Syntax from "./syntax.js";
import { type Expression, type Reference, isList } from "./syntax.js";

/** The checks of the commands that scripts add: output, input, named problems and tables. */
export class CommandChecker extends StatementChecker {
  /** What each table's name stands for. */
  readonly tableDeclarations = new Map<Definition, Syntax.TableDeclaration>();
  protected blocks = 0;

  protected command(command: Syntax.Command): void {
    const { keyword, subject, indexing, items, redirection } = command;
    if (keyword === "problem") return this.problem(subject as Reference, command);
    if (subject) this.named(subject, keyword === "solve" ? "problem" : "table");
    if (indexing) this.enter(indexing);
    if (redirection) this.value(redirection.file);
    if (keyword === "printf" && items.length === 0)
      this.report(command, "arguments", '"printf" needs a format.');
    for (const item of items) {
      this.listed(item, (part) => {
        if (keyword === "read") this.receiver(part, false);
        else if (!keyword.endsWith("display")) this.value(part);
        else if (part.kind === "reference") this.reference(part, true);
        else this.check(part);
      });
    }
  }

  protected table(table: Syntax.TableDeclaration): void {
    const { subject, strings, keySet, keys, columns } = table;
    this.tableDeclarations.set(this.introduce("table", subject), table);
    for (const text of strings) this.value(text);
    if (keySet?.kind === "indexing") {
      this.enter(keySet);
      if (table.fillsSet) this.report(keySet, "type", "Only a set with a name can be read.");
      else if (keySet.dimension !== keys.length)
        this.report(keySet, "dimension", "A table needs a key column for each index.");
    } else if (keySet) {
      this.set(keySet, keys.length);
      const target = (keySet as Reference).target;
      if (table.fillsSet && target?.kind === "set") this.refuseFormula(keySet, target);
    }
    for (const { value, heading } of keys) {
      if (value.kind !== "reference" && (heading || value.kind !== "literal"))
        this.report(value, "syntax", 'A key column is a heading, or "index ~ heading".');
      else if (value.kind === "reference" && heading)
        this.bind((value.target = this.local("index", value.name, spanOf(value))));
    }
    for (const { value, direction = table.direction } of columns) {
      if (direction === "IN") this.receiver(value, true);
      else if (value.kind === "reference") this.reference(value, true);
      else if (isList(value)) {
        this.enter(value.indexing);
        this.value(value.body);
        this.locals.length = value.indexing.slot;
      } else this.value(value);
      const arity = isList(value)
        ? value.indexing.dimension
        : value.kind === "reference" && !value.subscripts.length && value.target?.arity;
      if (arity && arity !== keys.length)
        this.report(value, "subscripts", "This needs a key column for each of its subscripts.");
    }
  }

  /** `suffix NAME ...;` */
  protected suffix(statement: Syntax.Verbatim): void {
    const name = /^[\p{L}_][\p{L}\p{Nd}_]*/u.exec(statement.text)?.[0];
    if (name === undefined) this.report(statement, "syntax", '"suffix" needs a name.');
    else this.suffixes.add(name);
  }

  /** A name that is known already makes that problem the current one. */
  private problem(subject: Reference, { indexing, items }: Syntax.Command): void {
    const isKnown = this.globals.has(subject.name) || subject.name === "Initial";
    if ((isKnown && items.length === 0 && !indexing) || subject.subscripts.length > 0)
      return this.named(subject, "problem");
    if (indexing) this.enter(indexing);
    this.introduce("problem", subject).arity = indexing?.dimension ?? 0;
    for (const item of items) {
      this.listed(item, (part) => {
        const target = part.kind === "reference" ? this.resolve(part, true) : undefined;
        if (target ? !/^(var|constraint|objective)$/.test(target.kind) : part.kind !== "reference")
          this.report(part, "type", "A problem lists variables, constraints and objectives.");
      });
    }
  }

  private introduce(kind: DefinitionKind, subject: Reference): Definition {
    if (this.blocks > 0) this.refuseInBlock(subject);
    subject.target = this.declare(kind, { text: subject.name, ...spanOf(subject) });
    subject.target.extent = this.statementSpan;
    return subject.target;
  }

  private named(subject: Reference, kind: DefinitionKind): void {
    if (kind === "problem" && subject.name === "Initial" && !this.globals.has("Initial")) return;
    const target = this.resolve(subject);
    if (target && target.kind !== kind)
      this.report(subject, "type", `${whatIs(target)}, not a ${kind}.`);
  }

  /** Checks each part of `{i in S} (a, {j in T} b)`, with its dummy indices in scope. */
  private listed(item: Expression, check: (part: Expression) => void): void {
    if (!isList(item)) return check(item);
    this.enter(item.indexing);
    for (const part of item.body.kind === "group" ? item.body.items : [item.body])
      this.listed(part, check);
    this.locals.length = item.indexing.slot;
  }

  /** What a value from a file goes to. */
  private receiver(part: Expression, whole: boolean): void {
    const isName = part.kind === "reference" && !part.suffix;
    const target = isName ? this.resolve(part, whole) : undefined;
    if (target ? target.kind !== "param" && target.kind !== "var" : !isName)
      this.report(part, "type", "Only a param or a variable can be read.");
    else if (target) this.refuseFormula(part, target);
  }

  private refuseFormula(part: Expression, target: Definition): void {
    if (formulaOf(target))
      this.report(part, "type", `"${target.name}" is defined by a formula, so it cannot be read.`);
  }

  protected refuseInBlock(name: Span): void {
    this.report(name, "syntax", 'A declaration cannot stand inside "for", "repeat" or "if".');
  }
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}
