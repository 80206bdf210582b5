// The syntax tree: plain data with offsets. Fields marked "checked" are filled in by `analyze`.
import type { Diagnostic } from "../graph/diagnostic.js";
import type { Member } from "../graph/problem.js";
import type { Definition } from "./definitions.js";
import type { Source, Span } from "./source.js";

export interface Name extends Span {
  text: string;
}

interface Node extends Span {
  /** Checked: whether the value may depend on a variable. */
  varies: boolean;
}

export interface Literal extends Node {
  kind: "literal";
  value: Member;
  /** The span has the square brackets, and the text does not. */
  unit?: Name;
}

/** `x`, `x[i,j]`, `x[i].lb`. The name stands at `start`. */
export interface Reference extends Node {
  kind: "reference";
  name: string;
  subscripts: readonly Expression[];
  suffix: Name | undefined;
  /** Checked. In a pattern, a name that brings in a dummy index is that definition's `span`. */
  target: Definition | undefined;
}

/** The name stands at `start`. */
export interface Call extends Node {
  kind: "call";
  name: string;
  arguments: Expression[];
  /** Written as `atleast k {i in S} a[i]` or `numberof k in (a, b)`, where `k` is the first argument. */
  isSpread?: boolean;
  /** Checked; absent for a built-in function. */
  target: Definition | undefined;
}

/**
 * Operands joined by operators of one precedence, so a long sum is flat. Operators have one spelling
 * each: `^`, `=`, `<>`, `<=`, `and`, `or`, `not in`. A range has `..`, and perhaps `by`.
 */
export interface Chain extends Node {
  kind: ChainKind;
  operands: Expression[];
  /** `operators[k]` stands between `operands[k]` and `operands[k + 1]`. */
  operators: string[];
}

export type ChainKind =
  /** `a ==> b`, perhaps with `else c`; `a <== b`; `a <==> b` */
  | "implication"
  | "or"
  | "and"
  | "comparison"
  | "membership"
  | "sets"
  | "range"
  | "concatenation"
  | "sum"
  | "product"
  | "power";

export interface Unary extends Node {
  kind: "unary";
  operator: "-" | "+" | "not";
  operand: Expression;
}

/** Parentheses: around one expression, or a tuple. */
export interface Group extends Node {
  kind: "group";
  items: Expression[];
  /** `(...) [unit]` states the unit of what is inside. */
  unit?: Name;
}

export interface Conditional extends Node {
  kind: "conditional";
  condition: Expression;
  whenTrue: Expression;
  whenFalse: Expression | undefined;
}

/** `sum {i in S} body` and its kin. The operator is empty for an argument `{i in S} body`. */
export interface Iterated extends Node {
  kind: "iterated";
  operator: string;
  indexing: Indexing;
  body: Expression;
}

/** Anything in braces: `{i in S, T: condition}`, `{1, 2}`, `{}`, and `{if condition}` with no items. */
export interface Indexing extends Node {
  kind: "indexing";
  items: IndexingItem[];
  condition: Expression | undefined;
  /** Checked: the items are members, not sets. */
  listed: boolean;
  /** Checked: no item depends on another or takes a slice. */
  independent: boolean;
  /** Checked: each tuple fills `dimension` slots from `slot` on. */
  slot: number;
  dimension: number;
}

export interface IndexingItem extends Span {
  /** What stands before `in`: a name, or the items of a tuple. */
  pattern: Expression[] | undefined;
  set: Expression;
  /** Checked: the positions of the pattern that hold a given value, and so take a slice. */
  given: number[];
  /** Checked: the count of the other positions. */
  width: number;
}

/** `[a, b]`, `interval (a, b]`, `integer [a, b]` */
export interface Interval extends Node {
  kind: "interval";
  keyword: "" | "interval" | "integer";
  from: Expression;
  to: Expression;
  openBelow: boolean;
  openAbove: boolean;
}

/** `<<breakpoints; slopes>> argument`. A pair `(x, zero)` as the argument says where the value is 0. */
export interface Piecewise extends Node {
  kind: "piecewise";
  breakpoints: Expression[];
  slopes: Expression[];
  argument: Expression;
}

export type Expression =
  | Literal
  | Reference
  | Call
  | Chain
  | Unary
  | Group
  | Conditional
  | Iterated
  | Indexing
  | Interval
  | Piecewise;

/** `>= 0`, `integer`, `default 1`, `from balance[i]`, `coeff {i in S} supply[i] 2` */
export interface Attribute extends Span {
  keyword: string;
  value?: Expression;
  indexing?: Indexing;
  /** The constraint or objective that a variable enters. */
  row?: Reference;
}

interface Head extends Span {
  name: Name;
  alias?: Name;
  indexing?: Indexing;
  unit?: Name;
}

export interface Declaration extends Head {
  kind: "declaration";
  keyword: "set" | "param" | "var" | "arc";
  attributes: Attribute[];
}

export interface Objective extends Head {
  kind: "objective";
  keyword: "minimize" | "maximize";
  body?: Expression;
}

export interface Constraint extends Head {
  kind: "constraint";
  keyword: "subject to" | "s.t." | "node" | "";
  /** A start for the dual value, `:= 0.1` or `default 0.1`. It is checked, and not used. */
  dual?: Expression;
  /** Absent for a node whose flows balance. */
  body?: Expression;
  complement?: Expression;
}

/** `x`, or `x {I, J}` for an indexed argument, which names its index sets. */
export interface Parameter extends Span {
  name: Name;
  sets: Name[];
}

export interface FunctionDeclaration extends Span {
  kind: "function";
  name: Name;
  parameters: Parameter[];
  body: Expression;
}

/** `unit USD;` or `unit pallet = 48 [item];` */
export interface UnitDeclaration extends Span {
  kind: "unit";
  name: Name;
  value?: Expression;
}

/** Reads another file. `model;` and `data;` have no path, and only switch the mode. */
export interface Include extends Span {
  kind: "include";
  keyword: "import" | "include" | "commands" | "model" | "data";
  path?: Name;
  /** In place of a path, for `data (expression);`. */
  computed?: Expression;
}

export interface Check extends Span {
  kind: "check";
  indexing?: Indexing;
  condition: Expression;
}

export interface Change extends Span {
  kind: "change";
  keyword: "let" | "fix" | "unfix" | "drop" | "restore" | "objective";
  indexing?: Indexing;
  target: Reference;
  value?: Expression;
}

/** One command, or several in braces. */
export interface Block extends Span {
  braced: boolean;
  statements: Statement[];
}

export interface For extends Span {
  kind: "for";
  label?: Name;
  indexing: Indexing;
  body: Block;
}

export interface LoopTest {
  keyword: "while" | "until";
  condition: Expression;
}

export interface Repeat extends Span {
  kind: "repeat";
  label?: Name;
  before?: LoopTest;
  body: Block;
  after?: LoopTest;
}

export interface If extends Span {
  kind: "if";
  condition: Expression;
  whenTrue: Block;
  whenFalse?: Block;
}

export interface Jump extends Span {
  kind: "jump";
  keyword: "break" | "continue";
  label?: Name;
}

/** `> file`, `>> file` or `< file` */
export interface Redirection extends Span {
  operator: string;
  file: Expression;
}

/** `display` and its kin, `read`, `solve`, `problem`, `read table` and `write table`. */
export interface Command extends Span {
  kind: "command";
  keyword: string;
  /** A problem or a table. */
  subject?: Reference;
  /** The command is repeated for each of its tuples, or declares a problem for each. */
  indexing?: Indexing;
  items: Expression[];
  redirection?: Redirection;
}

/** `value ~ heading IN`. In a key column the value is a dummy index, or the heading itself. */
export interface TableColumn {
  value: Expression;
  heading?: Name;
  direction?: string;
}

/** `table T IN "file.csv": S <- [A, B], cost;` */
export interface TableDeclaration extends Span {
  kind: "table";
  subject: Reference;
  direction?: string;
  strings: Expression[];
  keySet?: Expression;
  /** Whether reading gives the key set its members. */
  fillsSet: boolean;
  keys: TableColumn[];
  columns: TableColumn[];
}

/** A command that is kept as text: `option`, `reset`, `end`, and others. */
export interface Verbatim extends Span {
  kind: "verbatim";
  keyword: string;
  /** What stands between the keyword and the semicolon, less comments. */
  text: string;
  /** For a command of output, why it does not parse. */
  fault?: Span & { code: string; message: string };
}

/** Punctuation in a data statement: `:`, `:=`, brackets, `*`, `.` and `default`. Commas are dropped. */
export interface Mark {
  mark: string;
}

/** A statement of the data section. Its meaning depends on the declarations, so it is a flat list. */
export interface DataStatement extends Span {
  kind: "data";
  keyword: "set" | "param" | "var";
  items: (Member | Mark)[];
  /** Beside `items`. */
  starts: number[];
}

/** A statement with a syntax error, and the name that it declares, if it got that far. */
export interface Broken extends Span {
  kind: "broken";
  name?: Name;
  inData: boolean;
}

export type Statement =
  | Declaration
  | Objective
  | Constraint
  | FunctionDeclaration
  | UnitDeclaration
  | Include
  | Check
  | Change
  | For
  | Repeat
  | If
  | Jump
  | Command
  | TableDeclaration
  | Verbatim
  | DataStatement
  | Broken;

export interface SyntaxTree {
  source: Source;
  statements: Statement[];
  /** In order, those inside data and verbatim statements too. */
  comments: Span[];
  /** The text after the first `end;` or `quit;` outside a block, if any. It is not parsed. */
  rest?: Span;
  diagnostics: Diagnostic[];
}

/** The expressions directly inside one, in the order of the text. */
export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "literal":
      return [];
    case "reference":
      return expression.subscripts;
    case "call":
      return expression.arguments;
    case "unary":
      return [expression.operand];
    case "group":
      return expression.items;
    case "conditional":
      return present(expression.condition, expression.whenTrue, expression.whenFalse);
    case "iterated":
      return [expression.indexing, expression.body];
    case "indexing": {
      const children: Expression[] = [];
      for (const { pattern = [], set } of expression.items) children.push(...pattern, set);
      return expression.condition ? [...children, expression.condition] : children;
    }
    case "interval":
      return [expression.from, expression.to];
    case "piecewise":
      return [...expression.breakpoints, ...expression.slopes, expression.argument];
    default:
      return expression.operands;
  }
}

function present(...parts: (Expression | undefined)[]): Expression[] {
  return parts.filter((part) => part !== undefined);
}

export function withoutParentheses(expression: Expression): Expression {
  while (expression.kind === "group" && expression.items.length === 1) {
    expression = expression.items[0];
  }
  return expression;
}

/** The value of the first attribute with one of the keywords. */
export function attributeValue(
  { attributes }: Declaration,
  ...keywords: string[]
): Expression | undefined {
  return attributes.find(({ keyword }) => keywords.includes(keyword))?.value;
}

/** Whether an expression is a list of values, `{i in S} x[i]`. */
export function isList(expression: Expression): expression is Iterated & { operator: "" } {
  return expression.kind === "iterated" && expression.operator === "";
}
