import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { LIMITS } from "../../src/solvers/options.js";
import type { Result } from "../../src/solvers/result.js";

export const NADIR = join(import.meta.dirname, "../../dist/nadir.cjs");

export interface Settings {
  readonly limit: number;
  readonly local: boolean;
  readonly threads: number;
}

/** One solver on one model. The time is the whole process's, on the wall clock. */
export interface Attempt {
  readonly solved: boolean;
  readonly status: string;
  readonly seconds: number;
  readonly objective?: number;
  readonly nodes?: number;
}

/** Seconds past the limit in which an answer still counts. */
const GRACE = 1;

/** For `node --import`: prints the peak memory in kB at the end. */
export const PEAK_METER = `data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))`;

/** With more threads than free cores, a peer's BLAS runs several times slower. */
const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

function timed(path: string, words: string[], limit: number): Promise<[string, number]> {
  const timeout = Math.ceil(1000 * (2 * limit + 10));
  const start = performance.now();
  return new Promise((resolve, reject) =>
    execFile(
      path,
      words,
      { env, timeout, killSignal: "SIGKILL", maxBuffer: 2 ** 30 },
      (error, text) =>
        error?.syscall?.startsWith("spawn")
          ? reject(new Error(`Cannot run "${path}".`))
          : resolve([text, (performance.now() - start) / 1000]),
    ),
  );
}

export async function runNadir(
  model: string,
  { limit, local, threads }: Settings,
  build = NADIR,
): Promise<Attempt> {
  if (!existsSync(NADIR)) throw new Error("Run `npm run build` first.");
  const flags = ["--json", "--time-limit", `${limit}`, "--threads", `${threads}`];
  const words = [build, "solve", model, ...flags, ...(local ? ["--local"] : [])];
  const [text, seconds] = await timed(process.execPath, words, limit);
  if (!text.endsWith("}\n")) return { solved: false, status: "crash", seconds };
  const { status, stop, rigorous, objective, stats, diagnostics }: Result = JSON.parse(text);
  if (status === undefined) return { solved: false, status: diagnostics[0].code, seconds };
  const converged = status === "feasible" && stop === "converged";
  const done = local
    ? status === "optimal" || status === "locally-optimal" || converged
    : (rigorous && (status === "optimal" || status === "infeasible")) ||
      (converged && objective === null);
  const solved = done && seconds <= limit + GRACE;
  return { solved, status, seconds, objective: objective ?? undefined, nodes: stats.nodes };
}

/** Runs a peer on our export of the model, to `stub`. The export is not timed. */
export async function runPeer(
  peer: string,
  model: string,
  stub: string,
  { limit }: Settings,
): Promise<Attempt> {
  await timed(process.execPath, [NADIR, "export", model, "-o", `${stub}.nl`], 60);
  if (!existsSync(`${stub}.nl`)) return { solved: false, status: "not exported", seconds: limit };
  const attempt = await (/scip/i.test(basename(peer)) ? runScip : runAmplSolver)(peer, stub, limit);
  return { ...attempt, solved: attempt.solved && attempt.seconds <= limit + GRACE };
}

async function runScip(path: string, stub: string, limit: number): Promise<Attempt> {
  const commands = [
    // The wall clock: SCIP's CPU clock makes a system call each time that it is read.
    "set timing clocktype 2",
    `set limits time ${limit}`,
    `set limits gap ${LIMITS.gap.default}`,
    `set limits absgap ${LIMITS.absoluteGap.default}`,
    `read "${stub}.nl"`,
    "optimize",
    "quit",
  ];
  const [text, seconds] = await timed(
    path,
    commands.flatMap((line) => ["-c", line]),
    limit,
  );
  const status = /^SCIP Status *:.*\[(.*)\]/m.exec(text)?.[1] ?? "failed";
  const objective = Number(/^Primal Bound *: *(\S+)/m.exec(text)?.[1]);
  return {
    solved: ["optimal solution found", "gap limit reached", "infeasible"].includes(status),
    status,
    seconds,
    objective: Math.abs(objective) < 1e20 ? objective : undefined,
    nodes: Number(/^Solving Nodes *: *(\d+)/m.exec(text)?.[1] ?? 0),
  };
}

async function runAmplSolver(path: string, stub: string, limit: number): Promise<Attempt> {
  const isIpopt = /ipopt/i.test(basename(path));
  const words = [stub, "-AMPL", ...(isIpopt ? [`max_wall_time=${limit}`] : [])];
  const [text, seconds] = await timed(path, words, limit);
  const answer = existsSync(`${stub}.sol`) ? readFileSync(`${stub}.sol`, "utf8") : "";
  const code = Number(/^objno +\d+ +(\d+)/m.exec(answer)?.[1]);
  // Ipopt minimizes, and prints the negative of an objective that is maximized.
  const sign = /^O0 1/m.test(readFileSync(`${stub}.nl`, "utf8")) ? -1 : 1;
  const objective = sign * Number(/^Objective\.+: +\S+ +(\S+)/m.exec(text)?.[1]);
  return {
    solved: code < 200,
    status: Number.isNaN(code) ? "failed" : code < 200 ? "converged" : `code ${code}`,
    seconds,
    objective: Number.isFinite(objective) ? objective : undefined,
  };
}
