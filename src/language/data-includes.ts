import type { Definition } from "./definitions.js";
import { parse } from "./parser.js";
import { Scanner } from "./scanner.js";
import { Source } from "./source.js";
import type { DataStatement, Name } from "./syntax.js";

const INCLUDE = /include[ \t]+(?:"([^"\r\n]+)"|'([^'\r\n]+)'|([^\s;]+))/y;

/** The statement with the items of each file that it includes. A word `include` that `read` finds no file for stays a member. */
export function withIncludes(
  statement: DataStatement,
  source: Source,
  read: (path: Name) => DataStatement["items"] | undefined,
): DataStatement {
  if (!statement.items.includes("include")) return statement;
  const whole: DataStatement = { ...statement, items: [], starts: [] };
  let end = 0;
  statement.starts.forEach((start, at) => {
    if (start < end) return;
    INCLUDE.lastIndex = start;
    const found = statement.items[at] === "include" ? INCLUDE.exec(source.text) : null;
    const path = found && {
      text: found[1] ?? found[2] ?? found[3],
      start,
      end: start + found[0].length,
    };
    const included = path ? read(path) : undefined;
    if (path && included) end = path.end;
    for (const item of included ?? [statement.items[at]]) {
      whole.items.push(item);
      whole.starts.push(start);
    }
  });
  return whole;
}

/** A file as a part of one data statement, if it is that. */
export function asDataStatement({ name, text }: Source): [DataStatement, Source] | undefined {
  const source = new Source(name, `set ${text}\n;`);
  const { statements, diagnostics } = parse(source, { mode: "data" });
  const [only] = statements;
  const isOne = statements.length === 1 && diagnostics.length === 0 && only.kind === "data";
  return isOne ? [only, source] : undefined;
}

/** Whether a file's first statement can only be data, since it would declare a name again, or none. */
export function beginsWithData(source: Source, declared: ReadonlyMap<string, Definition>): boolean {
  const scanner = new Scanner(source);
  const [keyword, name] = [scanner.next().image, scanner.next().image];
  return (
    /^(set|param|var)$/.test(keyword) && (name === ":" || declared.get(name)?.kind === keyword)
  );
}
