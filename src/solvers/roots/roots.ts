import type { Diagnostic } from "../../graph/diagnostic.js";
import { setOwn } from "../../graph/own.js";
import { type Problem, unitsOf } from "../../graph/problem.js";
import type { Remark, Stop } from "../contract.js";
import { drive } from "../driver.js";
import { LIMITS, type SolveOptions, checkedOptions } from "../options.js";
import { diagnosticOf } from "../remarks.js";
import { finiteOrNull } from "../result.js";
import { type Host, contextOf, variablesOf } from "../solve.js";
import type { Finding } from "./findings.js";
import { RootSearch } from "./search.js";
import { emptinessOf } from "../emptiness.js";

export interface RootsOptions extends Pick<SolveOptions, "timeLimit" | "signal" | "onProgress"> {
  /** The search ends once it has proved this many roots. */
  readonly maxRoots?: number;
}

/** A root, or a region in which roots could be neither counted nor ruled out. */
export interface Root {
  /** Whether `box` is proved to hold exactly one root, which no other proved entry holds. */
  readonly proved: boolean;
  /** The root. In a region, the point that was found to miss the constraints least. */
  readonly variables: Readonly<Record<string, number>>;
  /** The least and the greatest value of each variable. An infinite end is `null`. */
  readonly box: Readonly<Record<string, readonly [number | null, number | null]>>;
  /** The point's largest miss of a constraint, or `null` where the model is undefined there. */
  readonly violation: number | null;
}

export interface RootsResult {
  /** Every root is listed and proved, and the rest of the variables' ranges is proved to hold none. */
  readonly complete: boolean;
  /** After `converged`, every root lies in one of the listed boxes. */
  readonly stop: Stop | "root-limit";
  /** The proved roots first. */
  readonly roots: readonly Root[];
  readonly stats: { readonly seconds: number; readonly nodes: number };
  /** By declaration, for those that have one. */
  readonly units?: Readonly<Record<string, string>>;
  readonly diagnostics: readonly Diagnostic[];
}

export const ROOT_LIMITS = {
  timeLimit: LIMITS.timeLimit,
  maxRoots: { summary: "stop after this many roots", default: 100_000, minimum: 1, integer: true },
} as const;

/** Finds all roots. Rejects with a `ModelError` for a faulty call. */
export async function rootsOn(
  host: Host,
  problem: Problem,
  { signal, onProgress, ...limits }: RootsOptions,
): Promise<RootsResult> {
  const startedAt = host.startedAt ?? performance.now();
  const seconds = (): number => (performance.now() - startedAt) / 1000;
  const checked = checkedOptions("roots", ROOT_LIMITS, limits, ["signal", "onProgress"]);
  const options = { timeLimit: Number(checked.timeLimit), signal, onProgress };
  const context = contextOf(host, problem, { name: "roots", options: {} }, options, seconds);
  const program = problem.strict ?? problem.program;
  // Any node that is needed anyway can stand in for the objective, whose domain must not count.
  const objective = program.hasObjective ? (program.constraints[0] ?? 0) : program.objective;
  const search = new RootSearch({ ...program, objective, hasObjective: false });
  const stop = await drive(
    search.run(() => {
      context.state.nodes = search.nodes;
      const hasEnough = search.findings.rootCount >= Number(checked.maxRoots);
      return context.mustStop() ?? (hasEnough ? "root-limit" : undefined);
    }),
  );
  const findings = search.findings.list();
  const isProved = findings.every(({ proved }) => proved);
  const remarks = [
    ...(program.hasObjective ? [OBJECTIVE_IGNORED] : []),
    ...(problem.strict ? [MARGINS] : []),
    ...(isProved && stop === "converged" ? [] : search.obstacles()),
  ];
  const units = unitsOf(problem);
  return {
    complete: stop === "converged" && isProved && !problem.strict,
    stop,
    roots: findings.map((finding) => rootOf(problem, finding)),
    stats: { seconds: seconds(), nodes: search.nodes },
    ...(units && { units }),
    diagnostics: [
      ...problem.diagnostics,
      ...emptinessOf(problem),
      ...remarks.map((remark) => diagnosticOf(problem, remark)),
    ],
  };
}

const OBJECTIVE_IGNORED: Remark = {
  severity: "warning",
  code: "objective-ignored",
  message: "Roots are those of the constraints, so the objective {constraint} is ignored.",
  constraint: -1,
};

const MARGINS: Remark = {
  severity: "warning",
  code: "strict-inequality",
  message: "No root is sought within the margin of a strict inequality, so the list may lack one.",
};

function rootOf(problem: Problem, { proved, point, box, violation }: Finding): Root {
  const sides = {};
  box.lower.forEach((lower, i) =>
    setOwn(sides, problem.variables.name(i), [lower, box.upper[i]].map(finiteOrNull)),
  );
  const variables = variablesOf(problem, { point });
  return { proved, variables, box: sides, violation: finiteOrNull(violation) };
}
