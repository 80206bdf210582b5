import type { Source, Span } from "./source.js";
import type {
  Constraint,
  Declaration,
  Expression,
  FunctionDeclaration,
  Objective,
} from "./syntax.js";
import type { Quantity } from "./units/quantity.js";
import type { Unit } from "./units/unit.js";

export type DefinitionKind =
  | "set"
  | "param"
  | "var"
  | "objective"
  | "constraint"
  | "function"
  | "problem"
  | "table"
  /** Only an editor makes definitions of these two. */
  | "unit"
  | "suffix"
  /** A dummy index. */
  | "index"
  /** A function's parameter, and the index set that an indexed one names. */
  | "argument"
  | "argument-set"
  | "built-in"
  /** Declared by a statement with an error. */
  | "unknown";

/** What a name stands for. */
export class Definition {
  /** The number of subscripts. */
  arity = 0;
  /** The length of a set's tuples. */
  dimension = 1;
  /** For a dummy index or an argument, its slot; for a declaration, its place among them all. */
  slot = 0;
  /** Whether the value may depend on a variable of the model. */
  varies = false;
  /** The set that a dummy index runs over. */
  range: Expression | undefined = undefined;
  /** The text that declares it, where that is a command. */
  extent: Span | undefined = undefined;
  /** The declarations that its index set, and its own value, are computed from. */
  readonly domainUses: Definition[] = [];
  readonly valueUses: Definition[] = [];
  /** What is declared or inferred of its unit. For a constraint, that of its sides. */
  quantity: Quantity | undefined = undefined;
  /** Of a function: its copies for the calls whose arguments need conversions inside it. */
  readonly instances: Definition[] = [];

  constructor(
    readonly kind: DefinitionKind,
    readonly name: string,
    public source: Source,
    /** Where the name is declared. */
    readonly span: Span,
    /** With the conversions between units that it needs. */
    public statement?: Declaration | Objective | Constraint | FunctionDeclaration,
  ) {}

  /** The unit that its values are in, where that is sure. */
  get unit(): Unit | undefined {
    return this.quantity?.kind === "known" ? this.quantity.unit : undefined;
  }
}

const NOUNS: Record<DefinitionKind, string> = {
  set: "a set",
  param: "a param",
  var: "a variable",
  objective: "an objective",
  constraint: "a constraint",
  function: "a function",
  problem: "a problem",
  table: "a table",
  unit: "a unit",
  suffix: "a suffix",
  index: "a dummy index",
  argument: "an argument",
  "argument-set": "a set",
  "built-in": "built in",
  unknown: "faulty",
};

/** `"x" is a variable` */
export function whatIs({ name, kind }: Definition): string {
  return `"${name}" is ${NOUNS[kind]}`;
}
