// AMPL's `table`, on CSV files.
import type { Member } from "../graph/problem.js";
import { formulaOf } from "../language/check-statements.js";
import type { Definition } from "../language/definitions.js";
import type { Source } from "../language/source.js";
import type * as Syntax from "../language/syntax.js";
import { ImpliedData } from "./data/implied.js";
import { csvSheet } from "./data/tables/csv.js";
import { ModelNames, plain } from "./data/tables/names.js";
import { Reading } from "./data/tables/reading.js";
import { dataRows } from "./data/tables/totals.js";
import type { Evaluator } from "./evaluator.js";
import { Listed } from "./sets.js";

/** Works on the table that a command names, in a frame for its dummy indices. */
export function withTable(
  evaluator: Evaluator,
  { subject }: Syntax.Command,
  work: (table: Syntax.TableDeclaration) => void,
): void {
  const definition = subject?.target as Definition;
  evaluator.enter(definition, 0);
  work(evaluator.analysis.tableDeclarations.get(definition) as Syntax.TableDeclaration);
  evaluator.leave();
}

/** The string that ends in `.csv`; with only the handler `amplcsv`, the table's own name. */
export function fileOfTable(
  evaluator: Evaluator,
  { subject, strings }: Syntax.TableDeclaration,
): { path: string; place: Syntax.Expression } {
  const texts = strings.map((text) => String(evaluator.value(text)));
  const at = texts.findIndex((text) => /\.[ct]sv$/i.test(text));
  if (at >= 0) return { path: texts[at], place: strings[at] };
  if (texts.length === 1 && /^(ampl)?csv$/i.test(texts[0]))
    return { path: `${subject.name}.csv`, place: subject };
  return evaluator.fail(subject, "unsupported", 'A table must be a CSV file, as in "name.csv".');
}

export function headingOf({ value, heading }: Syntax.TableColumn, source: Source): string {
  return heading?.text ?? (value.kind === "literal" ? String(value.value) : source.excerpt(value));
}

/** The dummy indices that the key columns bring in get the values of one row. */
export function bindKeys(
  evaluator: Evaluator,
  { keys }: Syntax.TableDeclaration,
  tuple: readonly Member[],
): void {
  keys.forEach(({ value }, at) => {
    const index = value.kind === "reference" && value.target;
    if (index) evaluator.slots[evaluator.base + index.slot] = tuple[at];
  });
}

/** Its values take the place of those of lower ranks. */
export function readTable(
  evaluator: Evaluator,
  table: Syntax.TableDeclaration,
  file: Source,
  rank: number,
): void {
  const { keys, keySet, fillsSet } = table;
  const columns = table.columns.filter(({ value, direction = table.direction }) => {
    const target = value.kind === "reference" && !value.suffix ? value.target : undefined;
    return direction !== "OUT" && target && /^(param|var)$/.test(target.kind) && !formulaOf(target);
  });
  const wanted = [...keys, ...columns].map((column) => headingOf(column, evaluator.source));
  const sheet = csvSheet(
    file,
    (cell) => wanted.some((one) => plain(one) === plain(cell)),
    evaluator.poll,
  );
  const { header } = sheet;
  const destination = {
    store: evaluator,
    names: new ModelNames(evaluator),
    implied: new ImpliedData(evaluator),
    rank,
  };
  const reading = new Reading(sheet, destination);
  const found = reading.columns();
  const positions = wanted.map((heading) => {
    const exact = header.cells.indexOf(heading);
    const position =
      exact >= 0 ? exact : header.cells.findIndex((cell) => plain(cell) === plain(heading));
    const message = `The table ${table.subject.name} needs a column "${heading}".`;
    return position >= 0 ? position : reading.fail(header, 0, message);
  });
  reading.learn(sheet.rows, positions.slice(keys.length));
  const [labels, values] = [positions.slice(0, keys.length), positions.slice(keys.length)].map(
    (some) => found.filter(({ position }) => some.includes(position)),
  );
  const rows = dataRows(reading, labels, values);
  const tuples = rows.map((row) => keys.map((_, at) => reading.member(row, positions[at])));
  if (fillsSet && keySet?.kind === "reference") {
    const members = new Listed(keys.length);
    for (const tuple of tuples) members.add(tuple);
    reading.giveSet(evaluator.tableOf(keySet.target as Definition), positions[0], [members]);
  }
  columns.forEach(({ value }, at) => {
    const { subscripts, target } = value as Syntax.Reference;
    const position = positions[keys.length + at];
    const entries = rows.map((row, line) => {
      bindKeys(evaluator, table, tuples[line]);
      const own = subscripts.map((subscript) => evaluator.value(subscript));
      return { row, position, subscripts: own.length === target?.arity ? own : tuples[line] };
    });
    reading.give(evaluator.tableOf(target as Definition), header.cells[position], entries);
  });
  evaluator.warnings.push(...sheet.warnings);
}
