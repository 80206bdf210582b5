// What the editor says of the words that only commands use.

function helpOf(lines: string): ReadonlyMap<string, string> {
  return new Map(
    lines
      .trim()
      .split("\n")
      .map((line) => line.split(": ") as [string, string]),
  );
}

export const RUN_NAMES = helpOf(`
solve_result: How the last solve ended, such as solved, infeasible, unbounded, limit or failure.
solve_result_num: The code of the last solve's result, 0 for an optimum.
solve_message: The line that the last solve printed.
_nvars: The number of variables.
_ncons: The number of constraints.
_nobjs: The number of objectives.
_var: The variables, by number.
_varname: The names of the variables, by number.
_con: The constraints, by number.
_conname: The names of the constraints, by number.
_obj: The objectives, by number.
_objname: The names of the objectives, by number.
_solve_time: The seconds that the last solve took.
_total_solve_time: The seconds that all solves took.`);

export const SUFFIX_HELP = helpOf(`
val: The current value.
lb: The lower bound.
ub: The upper bound.
body: The value of the constraint's terms with variables.
dual: The rate at which the objective changes with the constraint's side.
ldual: The dual value of the lower bound.
udual: The dual value of the upper bound.
rc: The reduced cost, the rate at which the objective changes with the variable's bound.
lrc: The reduced cost at the lower bound.
urc: The reduced cost at the upper bound.
slack: The distance to the nearer bound.
lslack: The distance to the lower bound.
uslack: The distance to the upper bound.
relax: Set it to 1 to let an integer variable take any value.
astatus: Whether it is in the problem, or is fixed or dropped.
result: As solve_result, for the last solve of this.
result_num: As solve_result_num, for the last solve of this.
message: As solve_message, for the last solve of this.
unbdd: The variable's part of a ray along which a linear problem is unbounded.
dunbdd: The constraint's weight in the contradiction that makes a linear problem infeasible.`);

export const OPTIONS =
  "relax_integrality,solver_msg,solution_round,solution_precision,print_round,print_precision,print_separator,display_1col,display_eps,display_max_2d_cols,display_precision,display_round,display_transpose,display_width,gutter_width,omit_zero_rows,omit_zero_cols";
