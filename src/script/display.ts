// The layouts of AMPL's `display` (Fourer, Gay and Kernighan, "AMPL", chapter 12).
import type { Member } from "../graph/problem.js";
import { compare, toPlaces } from "../model/arithmetic.js";
import type { Environment } from "../model/environment.js";
import { dataText, numberText } from "../model/printf.js";
import { Listed, tupleAt } from "../model/sets.js";
import type { NamedSet, Series } from "./series.js";

const DEFAULTS = {
  display_1col: 20,
  display_eps: 0,
  display_max_2d_cols: 0,
  display_precision: 6,
  display_transpose: 0,
  display_width: 79,
  gutter_width: 3,
  omit_zero_cols: 0,
  omit_zero_rows: 0,
};

/** A value that may be missing. */
type Entry = Member | undefined;

const memberText = (member: Member): string =>
  typeof member === "number" ? numberText(member) : dataText(member);
const widest = (texts: readonly string[]): number =>
  texts.reduce((most, { length }) => Math.max(most, length), 0);

const centered = (text: string, width: number): string =>
  text.padStart((width + text.length) >> 1).padEnd(width);

/** A number as the options `NAME_round` and `NAME_precision` have it. */
export function roundedBy(
  environment: Environment,
  name: string,
  value: number,
  digits = 0,
): number {
  const places = environment.number(`${name}_round`);
  if (places !== undefined) return toPlaces("round", value, Math.round(places));
  return Number(numberText(value, Math.round(environment.number(`${name}_precision`) ?? digits)));
}

/** Lays out what one `display` shows, under the options of the current problem. */
export class Display {
  constructor(private readonly environment: Environment) {}

  /** Neighbors with the same number of subscripts share a table. */
  text(shown: readonly (Series | NamedSet)[]): string {
    const blocks: string[][] = [];
    for (let at = 0; at < shown.length;) {
      const first = shown[at++];
      if ("members" in first) {
        blocks.push(this.set(first));
        continue;
      }
      const group = [first];
      for (let next = shown[at]; next && "keys" in next; next = shown[at]) {
        if (next.keys.dimension !== first.keys.dimension) break;
        group.push(next);
        at++;
      }
      blocks.push(this.group(group));
    }
    return blocks.map((lines) => `${lines.map((line) => line.trimEnd()).join("\n")}\n\n`).join("");
  }

  private option(name: keyof typeof DEFAULTS): number {
    return this.environment.number(name) ?? DEFAULTS[name];
  }

  private rounded(value: Entry): Entry {
    if (typeof value !== "number") return value;
    if (Math.abs(value) < this.option("display_eps")) return 0;
    return roundedBy(this.environment, "display", value, DEFAULTS.display_precision);
  }

  private entryText(value: Member): string {
    const rounded = this.rounded(value) as Member;
    const places = this.environment.number("display_round") ?? 0;
    if (typeof rounded === "number" && places >= 1) return rounded.toFixed(Math.min(places, 100));
    return memberText(rounded);
  }

  private isOmitted(
    option: "omit_zero_rows" | "omit_zero_cols",
    values: readonly Entry[],
  ): boolean {
    return this.option(option) !== 0 && values.every((value) => (this.rounded(value) ?? 0) === 0);
  }

  private set({ label, members }: NamedSet): string[] {
    if (members.size === 0) return [`set ${label} := ; # empty`];
    const texts = Array.from({ length: members.size }, (_, index) => {
      const text = tupleAt(members, index).map(memberText).join();
      return members.dimension > 1 ? `(${text})` : text;
    });
    const line = `set ${label} := ${texts.join(" ")};`;
    if (line.length <= this.option("display_width")) return [line];
    const lines = this.sideBySide(texts);
    return [`set ${label} :=`, ...lines.slice(0, -1), `${lines[lines.length - 1].trimEnd()};`];
  }

  private group(group: readonly Series[]): string[] {
    const [first] = group;
    const { dimension } = first.keys;
    if (dimension === 0)
      return group.map(({ label, values }) => `${label} = ${this.entryText(values[0])}`);
    const valuesAt = (tuple: Member[]): Entry[] =>
      group.map(({ keys, values }) => values[keys.indexOf(tuple, 0)]);
    const tuples = sortedTuples(group).filter(
      (tuple) => !this.isOmitted("omit_zero_rows", valuesAt(tuple)),
    );
    if (group.length > 1) {
      const labels = group.map(({ label }) => label);
      const columns = group.map((_, at) => tuples.map((tuple) => valuesAt(tuple)[at]));
      const direct = this.table(keyTexts(tuples, false), labels, columns, Infinity);
      if (widest(direct) <= this.option("display_width")) return [...direct, ";"];
      const short = labels.map((label, at) => (label.length > 7 ? `$${at + 1}` : label));
      const legend = labels.flatMap((label, at) =>
        short[at] === label ? [] : `# ${short[at]} = ${label}`,
      );
      return [...legend, ...this.table(keyTexts(tuples, false), short, columns), ";"];
    }
    if (first.keys.size === 0) return [`${first.label}; #empty`];
    const isShort = tuples.length <= this.option("display_1col");
    if (!isShort && dimension > 1) return [...this.slices(first), ";"];
    const values = this.aligned(tuples.map((tuple) => valuesAt(tuple)[0]));
    const gap = dimension > 1 ? " ".repeat(this.option("gutter_width")) : isShort ? "  " : " ";
    const rows = keyTexts(tuples, dimension === 1).map((keys, at) => keys + gap + values[at]);
    return [
      `${first.label}${dimension === 1 ? " [*]" : ""} :=`,
      ...(isShort ? rows : this.sideBySide(rows)),
      ";",
    ];
  }

  /** A table over the two subscripts with the most values, for each tuple of the others. */
  private slices(series: Series): string[] {
    const { label, keys, values } = series;
    const tuples = sortedTuples([series]);
    const axes = axesOf([series]);
    const [down, across] = [...axes.keys()]
      .sort((a, b) => axes[b].size - axes[a].size || b - a)
      .slice(0, 2)
      .sort((a, b) => a - b);
    const slices = new Map<string, Member[][]>();
    for (const tuple of tuples) {
      const parts = tuple.map((member, at) =>
        at === down || at === across ? "*" : memberText(member),
      );
      const slice = slices.get(parts.join()) ?? [];
      slices.set(parts.join(), slice);
      slice.push(tuple);
    }
    return [...slices].flatMap(([template, slice], position) => {
      const membersAt = (at: number): Member[] =>
        [...new Set(slice.map((tuple) => tuple[at]))].sort(
          (a, b) => Number(axes[at].get(a)) - Number(axes[at].get(b)),
        );
      const valueAt = (a: Member, b: Member): Entry =>
        values[keys.indexOf(slice[0].with(down, a).with(across, b), 0)];
      let [rows, heads] = [membersAt(down), membersAt(across)];
      const isTransposed = rows.length - heads.length < this.option("display_transpose");
      if (isTransposed) [rows, heads] = [heads, rows];
      const entry = (row: Member, head: Member): Entry =>
        isTransposed ? valueAt(head, row) : valueAt(row, head);
      rows = rows.filter(
        (row) =>
          !this.isOmitted(
            "omit_zero_rows",
            heads.map((head) => entry(row, head)),
          ),
      );
      heads = heads.filter(
        (head) =>
          !this.isOmitted(
            "omit_zero_cols",
            rows.map((row) => entry(row, head)),
          ),
      );
      const columns = heads.map((head) => rows.map((row) => entry(row, head)));
      const title = `${position === 0 ? label : ""} [${template}]${isTransposed ? " (tr)" : ""}`;
      const table = this.table(
        keyTexts(
          rows.map((row) => [row]),
          false,
        ),
        heads.map(memberText),
        columns,
      );
      return [...(position > 0 ? [""] : []), title, ...table];
    });
  }

  /** Columns that do not fit go on in another table below. */
  private table(
    labels: readonly string[],
    heads: readonly string[],
    columns: readonly Entry[][],
    width = this.option("display_width"),
  ): string[] {
    const margin = Math.max(1, widest(labels));
    const begun = (): string[] => [":", ...labels].map((label) => label.padEnd(margin));
    const most = this.option("display_max_2d_cols") || Infinity;
    const done: string[] = [];
    let [lines, count] = [begun(), 0];
    const close = (): void => {
      lines[0] += "    :=";
      for (const line of lines) done.push(line);
    };
    columns.forEach((column, at) => {
      const texts = this.aligned(column);
      const valueWidth = widest(texts);
      const size = Math.max(valueWidth + this.option("gutter_width"), heads[at].length + 1);
      if (count > 0 && (count === most || lines[0].length + size + 3 > width)) {
        close();
        done.push("");
        [lines, count] = [begun(), 0];
      }
      const spare = size - valueWidth - this.option("gutter_width");
      lines[0] += centered(heads[at], valueWidth).padStart(size);
      texts.forEach(
        (text, row) => (lines[row + 1] += centered(text, valueWidth + spare).padStart(size)),
      );
      count++;
    });
    close();
    return done;
  }

  /** Texts of one width, with the decimal points of the numbers below each other. */
  private aligned(values: readonly Entry[]): string[] {
    const parts = values.map((value): [string, string] => {
      const text = value === undefined ? "" : this.entryText(value);
      const point = typeof value === "string" ? 0 : text.search(/[.e]|$/);
      return [text.slice(0, point), text.slice(point)];
    });
    const [left, right] = [0, 1].map((side) => widest(parts.map((part) => part[side])));
    return parts.map(([whole, rest]) =>
      whole + rest ? whole.padStart(left) + rest.padEnd(right) : centered(".", left + right),
    );
  }

  /** In as many columns as fit, filled downward. */
  private sideBySide(texts: readonly string[]): string[] {
    const gutter = this.option("gutter_width");
    const size = widest(texts) + gutter;
    const height = Math.ceil(
      texts.length / Math.max(1, Math.floor((this.option("display_width") + gutter) / size)),
    );
    const lines = Array<string>(height).fill("");
    texts.forEach((text, at) => (lines[at % height] += text.padEnd(size)));
    return lines;
  }
}

/** For each subscript, the rank of each of its values. */
function axesOf(group: readonly Series[]): Map<Member, number>[] {
  const [{ keys, ordered }] = group;
  return Array.from({ length: keys.dimension }, (_, at) => {
    const members = new Set<Member>();
    for (const series of group)
      for (let index = 0; index < series.keys.size; index++)
        members.add(tupleAt(series.keys, index)[at]);
    const inOrder = ordered[at]
      ? [...members]
      : [...members].sort((a, b) => (compare("<", a, b) ? -1 : 1));
    return new Map(inOrder.map((member, rank) => [member, rank]));
  });
}

function sortedTuples(group: readonly Series[]): Member[][] {
  const all = new Listed(group[0].keys.dimension);
  for (const { keys } of group)
    for (let index = 0; index < keys.size; index++) all.add(tupleAt(keys, index));
  const axes = axesOf(group);
  return Array.from({ length: all.size }, (_, index) => tupleAt(all, index)).sort((a, b) => {
    const at = a.findIndex((member, position) => member !== b[position]);
    return Number(axes[at].get(a[at])) - Number(axes[at].get(b[at]));
  });
}

function keyTexts(tuples: readonly Member[][], isFlushRight: boolean): string[] {
  const texts = tuples.map((tuple) => tuple.map(memberText));
  const widths = (texts[0] ?? []).map((_, at) => widest(texts.map((row) => row[at])));
  return texts.map((row) =>
    row
      .map((text, at) => (isFlushRight ? text.padStart(widths[at]) : text.padEnd(widths[at])))
      .join(" "),
  );
}
