import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { NADIR, ROOT, nadir, project } from "../support/command.js";
import { ENDLESS } from "../support/models.js";

const WELLS = "var x >= -3, <= 3, := 1; var unused >= 2; minimize f: (x^2 - 1)^2 + x/10;";

test("--json prints one object with the fields of the contract", () => {
  const cwd = project({ "m.opt": WELLS });
  const { status, stderr, json } = nadir(["solve", "m.opt", "--json", "--threads", "1"], { cwd });
  expect([status, stderr]).toEqual([0, ""]);
  expect(json).toMatchObject({
    formatVersion: 1,
    status: "optimal",
    stop: "converged",
    rigorous: true,
  });
  expect(json.variables.x).toBeCloseTo(-1.012, 2);
  expect(json.variables.unused).toBeGreaterThanOrEqual(2);
  expect(json.bound).toBeLessThanOrEqual(json.objective);
  expect(Object.keys(json.stats)).toEqual(
    expect.arrayContaining(["seconds", "nodes", "iterations", "evaluations"]),
  );
});

test("a faulty model gets all its errors, each with a caret, and status 2", () => {
  const cwd = project({ "m.opt": "var width;\nminimize f: widht^2;\ns.t. c: 2 + >= 1;\n" });
  const { status, stdout, stderr } = nadir(["solve", "m.opt"], { cwd });
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(
    /m\.opt:2:13: error: .*"width"\?\n +2 \| minimize f: widht\^2;\n +\| {13}\^{5}\n/,
  );
  expect(stderr).toContain("m.opt:3:");
});

test.each([
  ["solve m.opt --time-limt 3", /--time-limit/],
  ["solve m.opt --gap -1", /--gap must be a number from 0/],
  ["solve m.opt --solver globl", /Did you mean "global"/],
  ["solve m.opt --solver highs", /x\^2 in f is not linear/],
  ["solve m.opt --csv m.opt", /would overwrite/],
  ["solve m.opt --csv nowhere/x.csv", /Cannot write/],
  ["solve m.opt --start m.opt", /not JSON/],
  ["solve m.opt --start later.json", /format version 1/],
  ["solve missing.opt", /no such file/],
  ["slove m.opt", /Did you mean "solve"/],
])("nadir %s is refused, in JSON too", (line, message) => {
  const cwd = project({ "m.opt": WELLS, "later.json": '{"formatVersion":2,"variables":{"x":1}}' });
  const { status, json } = nadir([...line.split(" "), "--json"], { cwd });
  expect(status).toBe(2);
  expect(json.diagnostics[0].message).toMatch(message);
  expect(readFileSync(join(cwd, "m.opt"), "utf8")).toBe(WELLS);
});

test("--start leads a local solve into the other well, and --csv holds the point", () => {
  const cwd = project({ "m.opt": WELLS, "last.json": '{"variables":{"x":-1.1}}' });
  const words = "solve m.opt --local --start last.json --csv x.csv --json".split(" ");
  const { x } = nadir(words, { cwd }).json.variables;
  expect(x).toBeCloseTo(-1.012, 2);
  expect(readFileSync(join(cwd, "x.csv"), "utf8")).toContain(`variable,value\r\nx,${x}\r\n`);
});

test("an infeasible model exits with 1", () => {
  const cwd = project({ "m.opt": "var x; minimize f: x; s.t. c: x^2 <= -1;" });
  const { status, stdout } = nadir(["solve", "m.opt"], { cwd });
  expect([status, stdout.split(":")[0]]).toEqual([1, "Infeasible"]);
});

test("the time limit ends a run, even while the model is being built", () => {
  const slow = "var x; minimize f: x^2 + sum {i in 1..30000, j in 1..30000} sin(i*j);";
  const cwd = project({ "search.opt": ENDLESS, "build.opt": slow });
  for (const file of ["search.opt", "build.opt"]) {
    expect(nadir(["solve", file, "--time-limit", "0", "--json"], { cwd }).json.stop).toBe(
      "time-limit",
    );
  }
});

const hasScript = spawnSync("script", ["--version"], { encoding: "utf8" }).stdout?.includes(
  "util-linux",
);

test.runIf(hasScript)("a terminal gets a live line, and Ctrl-C the best point so far", async () => {
  const cwd = project({ "m.opt": ENDLESS });
  const line = `exec "${process.execPath}" "${NADIR}" solve m.opt --threads 1`;
  const env = { ...process.env, TERM: "xterm", SHELL: "/bin/sh" };
  const terminal = spawn("script", ["-qec", line, "/dev/null"], { cwd, env });
  onTestFinished(() => void terminal.kill());
  let shown = "";
  const isLive = () => /\d s {3}.* {3}best -?\d/.test(shown);
  terminal.stdout.on("data", (chunk) => {
    const was = isLive();
    shown += chunk;
    if (!was && isLive()) terminal.stdin.write("\x03");
  });
  expect((await once(terminal, "close"))[0]).toBe(0);
  expect(shown).toMatch(/f = -?\d.* The run was interrupted\./);
});

test("the code cache is used only for the very file that it was made from", () => {
  const folder = project();
  for (const file of ["nadir.cjs", "commands/help.cjs"])
    cpSync(join(ROOT, "dist", file), join(folder, file));
  const run = () =>
    spawnSync(process.execPath, ["nadir.cjs", "-v"], { cwd: folder, encoding: "utf8" }).stdout;
  expect(run()).toMatch(/^Nadir \d/);
  expect(readdirSync(join(folder, "commands"))).toEqual(["help.cjs", "help.cjs.cache"]);
  const bundle = join(folder, "commands/help.cjs");
  writeFileSync(bundle, readFileSync(bundle, "utf8").replace("`Nadir ${", "`Other ${"));
  expect(run()).toMatch(/^Other \d/);
  const damaged = readFileSync(`${bundle}.cache`);
  writeFileSync(`${bundle}.cache`, damaged.subarray(0, damaged.length >> 1));
  expect(run()).toMatch(/^Other \d/);
  writeFileSync(`${bundle}.cache`, damaged.fill(0xa5, 400, 4000));
  expect(run()).toMatch(/^Other \d/);
});

test("another solver's answer is checked like our own", () => {
  const answering = (x) =>
    `#!/bin/sh\nprintf 'told %s\\n\\nOptions\\n3\\n1\\n1\\n0\\n0\\n0\\n1\\n1\\n${x}\\nobjno 0 0\\n' "$3" > "$1.sol"\n`;
  const programs = {
    right: answering(2),
    idle: answering(3),
    wrong: answering(9),
    mute: "#!/bin/sh\necho no licence",
  };
  const cwd = project({ "m.opt": "var x <= 5; minimize f: (x - 2)^2;", ...programs });
  const [right, idle, wrong, mute] = Object.keys(programs).map((name) => {
    chmodSync(join(cwd, name), 0o755);
    return nadir(["solve", "m.opt", "--solver", `ampl:./${name}`, "--option", "tol=3", "--json"], {
      cwd,
    }).json;
  });
  expect([right, idle, wrong, mute].map(({ status }) => status)).toEqual([
    "locally-optimal",
    "feasible",
    "unknown",
    "unknown",
  ]);
  expect(right.diagnostics[0].message).toContain("told tol=3");
  expect(mute.diagnostics[0].message).toContain("no licence");
});

test("SCIP gets its options in the environment, as words without an equals sign", () => {
  const cwd = project({
    "m.opt": "var x; minimize f: x^2;",
    scip: '#!/bin/sh\necho "$scip_options."',
  });
  chmodSync(join(cwd, "scip"), 0o755);
  const options = ["--option", "limits/gap=0.5", "--option", "limits/nodes=3"];
  const { json } = nadir(["solve", "m.opt", "--solver", "ampl:./scip", ...options, "--json"], {
    cwd,
  });
  expect(json.diagnostics[0].message).toContain("limits/gap 0.5 limits/nodes 3.");
});
