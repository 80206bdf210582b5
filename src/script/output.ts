import Papa from "papaparse";
import { FORMULA } from "../formats/csv.js";
import type { Member } from "../graph/problem.js";
import {
  type Command,
  type Expression,
  type Redirection,
  type TableDeclaration,
  isList,
} from "../language/syntax.js";
import type { Runner } from "../model/commands.js";
import { numberText } from "../model/printf.js";
import { Listed, type MemberSet, tupleAt } from "../model/sets.js";
import { bindKeys, fileOfTable, headingOf, withTable } from "../model/table-files.js";
import { Display, roundedBy } from "./display.js";
import { type Series, columnOf, isWhole, shownBy, wholeSeries } from "./series.js";

/** Writes a text to a file, after what is there if `appends`. */
export type FileWriter = (path: string, text: string, appends: boolean) => void;

/** Runs the commands that print, and `write table`. */
export class Output {
  /** As in AMPL, `>` empties a file only when it opens it. */
  private readonly open = new Set<string>();

  constructor(
    private readonly runner: Runner,
    private readonly print: (text: string) => void,
    private readonly write: FileWriter | undefined,
  ) {}

  run(command: Command): void {
    const { terms } = this.runner;
    const { keyword, indexing, items, redirection } = command;
    if (keyword === "write table") {
      return withTable(terms, command, (table) => {
        const { path, place } = fileOfTable(terms, table);
        this.toFile(place, path, this.tableText(table), false);
      });
    }
    terms.forEach(indexing, () => this.send(this.textOf(keyword, items), redirection));
  }

  send(text: string, redirection: Redirection | undefined): void {
    const path = redirection ? String(this.runner.terms.value(redirection.file)) : "-";
    if (!redirection || /^(-|\/dev\/std(out|err))$/.test(path)) return this.print(text);
    if (/^(\/dev\/null|nul)$/i.test(path)) return;
    this.toFile(redirection.file, path, text, redirection.operator === ">>" || this.open.has(path));
    this.open.add(path);
  }

  /** All files, without names. */
  close(paths: readonly string[]): void {
    if (paths.length === 0) this.open.clear();
    for (const path of paths) this.open.delete(path);
  }

  private toFile(place: Expression, path: string, text: string, appends: boolean): void {
    const { runner, write } = this;
    if (!write) {
      const message = `Nothing is written to "${path}", since writing files is not allowed. --allow-write allows it.`;
      return runner.remark("warning", place, "not-written", message);
    }
    try {
      write(path, text, appends);
    } catch (error) {
      runner.terms.fail(
        place,
        "cannot-write",
        error instanceof Error ? error.message : String(error),
      );
    }
  }

  private textOf(keyword: string, items: readonly Expression[]): string {
    const { terms, environment } = this.runner;
    if (keyword === "printf") return terms.printed(items);
    if (keyword === "print") {
      const texts: string[] = [];
      terms.forEachListed(items, (part) => {
        const value = terms.value(part);
        const text =
          typeof value === "string" ? value : numberText(roundedBy(environment, "print", value));
        terms.limit(part, "members", texts.push(text));
      });
      return `${texts.join(environment.options.get("print_separator") ?? " ")}\n`;
    }
    const shown = items.flatMap((item) => shownBy(terms, item));
    if (keyword === "display") return new Display(environment).text(shown);
    const series = shown.filter((one) => "keys" in one);
    const dimension = series[0]?.keys.dimension ?? 0;
    if (series.length < shown.length || series.some(({ keys }) => keys.dimension !== dimension))
      terms.fail(
        items[0],
        "type",
        `"${keyword}" takes values that have the same number of subscripts.`,
      );
    const rows = tuplesOf(keysOf(series, dimension)).map((tuple) => [
      ...tuple,
      ...series.map((one) => valueIn(one, tuple)),
    ]);
    if (keyword === "_display")
      return `_display ${dimension} ${series.length} ${rows.length}\n${csvText(rows)}`;
    const indices = Array.from({ length: dimension }, (_, at) => `index${at + 1}`);
    return csvText([[...indices, ...series.map(({ label }) => label)], ...rows]);
  }

  private tableText(table: TableDeclaration): string {
    const { terms } = this.runner;
    const { keySet, keys } = table;
    const columns = table.columns.filter(({ direction = table.direction }) => direction !== "IN");
    const wholes = columns.map(({ value }) =>
      isWhole(value)
        ? wholeSeries(terms, value)
        : isList(value)
          ? columnOf(terms, value)
          : undefined,
    );
    const given = wholes.filter((series) => series !== undefined);
    if (!keySet && keys.length > 0 && given.length === 0)
      terms.fail(table.subject, "type", 'The rows need a set, as in "{i in S} -> [KEY]".');
    const members = keySet ? terms.finiteSet(keySet) : keysOf(given, keys.length);
    const rows = (keys.length > 0 ? tuplesOf(members) : [[]]).map((tuple, index) => {
      if (keySet?.kind === "indexing") members.write(index, terms.slots, terms.base + keySet.slot);
      bindKeys(terms, table, tuple);
      return [
        ...tuple,
        ...columns.map(({ value }, at) =>
          wholes[at] ? valueIn(wholes[at], tuple) : terms.value(value),
        ),
      ];
    });
    return csvText([
      [...keys, ...columns].map((column) => headingOf(column, terms.source)),
      ...rows,
    ]);
  }
}

function keysOf(series: readonly Series[], dimension: number): MemberSet {
  const all = new Listed(dimension);
  for (const { keys } of series) for (const tuple of tuplesOf(keys)) all.add(tuple);
  return all;
}

function tuplesOf(set: MemberSet): Member[][] {
  return Array.from({ length: set.size }, (_, index) => tupleAt(set, index));
}

function valueIn({ keys, values }: Series, tuple: readonly Member[]): Member | undefined {
  return values[keys.indexOf(tuple, 0)];
}

/** Text that a spreadsheet would run as a formula gets an apostrophe. */
function csvText(rows: (Member | undefined)[][]): string {
  return rows.length > 0
    ? `${Papa.unparse(rows, { escapeFormulae: FORMULA, newline: "\n" })}\n`
    : "";
}
