import type { Definition } from "./definitions.js";
import type { parse } from "./parser.js";
import type { Statement } from "./syntax.js";
import type { Measures } from "./units/checker.js";

export interface CheckRecord {
  /** Each global name that a statement's checks looked up, and what it first stood for. */
  readonly names: Map<string, Definition | undefined>;
  /** The dummy indices and built-in names that they defined. */
  readonly locals: Definition[];
}

/** The checks of a declaration without a fault or a doubt. */
export interface Checked extends CheckRecord {
  /** All that they depend on beside the names. */
  readonly context: string;
  readonly definition: Definition;
  /** At least what it needs. */
  readonly slotCount: number;
  /** Absent if the model has no units so far. */
  readonly measures: Measures | undefined;
}

/** What an editor keeps of the model's own file, from one analysis to the next. */
export interface Memory {
  readonly parse: typeof parse;
  /** The statement's earlier checks, if they still hold. If not, it is left as the parser made it. */
  recall(
    statement: Statement,
    globals: ReadonlyMap<string, Definition>,
    context: string,
  ): Checked | undefined;
  keep(statement: Statement, checked: Checked): void;
}
