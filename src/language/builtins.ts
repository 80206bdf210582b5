import { FUNCTIONS } from "../graph/operators/table.js";

export interface Builtin {
  /** One letter for each argument: `v` a value, `s` a set. */
  readonly parameters: string;
  /** How many of them must be given. */
  readonly least: number;
  /** Whether the last may repeat. */
  readonly repeats: boolean;
  /** Whether the arguments may hold variables. */
  readonly takesVariables: boolean;
}

/** Names by signature: `?` follows an optional argument and `+` one that repeats. */
const OF_VARIABLES = {
  v: [...FUNCTIONS.keys(), "sign"].join(" "),
  vv: "atan2 signpow",
  "vv+": "numberof atleast atmost exactly",
  "vv?": "round trunc",
  "v+": "min max count alldiff",
};

const OF_CONSTANTS = {
  "": "Uniform01 Normal01 Irand224 Cauchy Exponential time",
  v: "Gamma Poisson length num char ichar num0",
  vv: "Uniform Normal Beta precision",
  "vvv?": "substr",
  "v+": "sprintf",
  "v?": "ctime",
  s: "card first last arity",
  vs: "member",
  "vs?": "ord ord0",
  "vs?v?": "next nextw prev prevw",
};

let table: Map<string, Builtin> | undefined;

/** The built-in functions. A model may declare any of these names for itself. */
export function builtins(): ReadonlyMap<string, Builtin> {
  if (table) return table;
  table = new Map();
  for (const group of [OF_VARIABLES, OF_CONSTANTS]) {
    for (const [signature, names] of Object.entries(group)) {
      const builtin = {
        parameters: signature.replace(/[?+]/g, ""),
        least: signature.replace(/.\?|\+/g, "").length,
        repeats: signature.endsWith("+"),
        takesVariables: group === OF_VARIABLES,
      };
      for (const name of names.split(" ")) table.set(name, builtin);
    }
  }
  return table;
}

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["Infinity", Infinity],
  ["pi", Math.PI],
  ["π", Math.PI],
]);

export const INFINITE_SETS = ["Reals", "Integers"];

/** What the variables that name a constraint or an objective add to it. */
export const INCOMING = ["to_come", "net_in", "net_out"];

/** What commands may ask of a run, with the number of subscripts that each takes. */
export function runNameArity(name: string): number | undefined {
  if (/^_(var|con|obj)(name)?$/.test(name)) return 1;
  const scalar =
    /^(solve_(result(_num)?|message|exitcode)|_s?n(var|con|obj)s|_(ampl|(total_)?solve)_((elapsed|user)_)?time)$/;
  return scalar.test(name) ? 0 : undefined;
}

/** AMPL has these, and we refuse them by name. */
export const UNSUPPORTED_NAMES =
  /^(match|g?sub|alias|indexarity|reversed|solve_\w+|_[ns]*[cl]?(var|con|obj)\w*)$/;

/** By the kind of name. Those of a variable that a declaration may use come first. */
export const SUFFIXES: Readonly<Record<string, readonly string[]>> = {
  var: "val lb ub rc lrc urc slack lslack uslack lb0 ub0 relax astatus unbdd".split(" "),
  constraint: "dual ldual udual body lb ub slack lslack uslack astatus dunbdd".split(" "),
  objective: "val result result_num message astatus".split(" "),
  problem: "result result_num message".split(" "),
};

/** What `_var`, `_con` and `_obj` stand for. */
export const SYNONYM_KINDS: Readonly<Record<string, string>> = {
  _var: "var",
  _con: "constraint",
  _obj: "objective",
};
