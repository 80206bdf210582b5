import { ModelError } from "../../graph/diagnostic.js";
import type { Member, Problem } from "../../graph/problem.js";
import { type Analysis, analyze } from "../../language/analyze.js";
import { type CompileOptions, inspect } from "../../model/compile.js";
import { dataOfEntries } from "../../model/data/entry-name.js";
import { formatOf } from "../../model/data/outside.js";
import type { SweepUnits } from "../../reports/sweep-report.js";
import { callError } from "../../solvers/faults.js";
import { type LoadOptions, readModel } from "../load.js";
import type { Factor } from "./plan.js";

/** A model that is read and checked once, and built for each case. It need not build without one. */
export class SweptModel {
  readonly analysis: Analysis;
  readonly sources: readonly (Uint8Array | string)[];
  private readonly settings: CompileOptions;

  constructor(file: string, options: LoadOptions) {
    if (/\.nl$/i.test(file)) throw callError("invalid-call", "A .nl model has no params to vary.");
    const { text, settings, sources } = readModel(file, options);
    const datFiles = settings.dataFiles?.filter((data) => formatOf(data) === "dat");
    this.analysis = analyze(text, settings, datFiles);
    if (this.analysis.diagnostics.length > 0) throw new ModelError(this.analysis.diagnostics);
    this.settings = settings;
    this.sources = sources;
  }

  /** The objective has one only if all that a case may choose agree on it. */
  get units(): SweepUnits {
    const declared = [...this.analysis.globals.values()];
    const chosen = this.settings.objective?.split("[")[0];
    const objectives = declared.filter(
      ({ kind, name }) => kind === "objective" && name === (chosen ?? name),
    );
    const [objective, ...others] = new Set(objectives.map(({ unit }) => unit?.text));
    const entries = declared.flatMap(({ name, unit }) =>
      unit && unit.text !== "1" ? [[name, unit.text]] : [],
    );
    return {
      units: Object.fromEntries(entries),
      objective: others.length > 0 || objective === "1" ? undefined : objective,
    };
  }

  /** Throws a `ModelError` for values that the model does not take. */
  build(factors: readonly Factor[], values: readonly Member[]): Problem {
    const entries = factors.flatMap(({ param, subscripts }, at) =>
      param === undefined || values[at] === "" ? [] : [[param, subscripts, values[at]] as const],
    );
    return inspect(this.analysis, [], { ...this.settings, data: dataOfEntries(entries) }).problem;
  }
}
