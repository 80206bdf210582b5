import { seededRandom } from "../../src/linalg/random.js";
import { Dice } from "./expressions.js";
import { type Draft, type Variable, sampleOf } from "./drafts.js";
import { KINDS, type Kind, kindOf } from "./kinds.js";

/** What the variables, the constraints and the objective are multiplied by. All are powers of two. */
export interface Units {
  readonly variables: readonly number[];
  readonly rows: readonly number[];
  readonly objective: number;
}

export interface RandomModel extends Draft {
  readonly kind: Kind;
  /** In the plain units, which all other fields are in. */
  readonly plainSource: string;
  /** Exactly the same model in `units`, as the solver gets it. */
  readonly source: string;
  readonly units: Units;
  readonly isScaled: boolean;
  readonly sign: 1 | -1;
  /** Whether it is solved with `local`, which may prove an optimum too. */
  readonly isLocal: boolean;
  sample(): number[];
}

export function randomModel(seed: number): RandomModel {
  const dice = new Dice(seededRandom(Math.imul(seed, 0x2c1b3c6d)));
  const kind = kindOf(seed, dice);
  const draft = KINDS[kind].draw(dice);
  const { variables, constraints } = draft;
  const sign = dice.below(4) ? 1 : -1;
  const isScaled = dice.below(kind === "linear" ? 2 : 5) === 0;
  const unit = (least: number, most: number): number =>
    isScaled && dice.below(4) ? 2 ** (least + dice.below(most - least)) : 1;
  const reach = kind === "linear" ? 45 : 30;
  const units = {
    variables: variables.map(({ integer }) => (integer ? 1 : unit(-reach, reach))),
    rows: constraints.map(() => unit(-reach, 12)),
    objective: unit(-reach, 20),
  };
  const habits = {
    sign,
    definesObjective: dice.below(5) === 0,
    hasHugeConstants: dice.below(25) === 0,
  };
  const plain = { variables: variables.map(() => 1), rows: constraints.map(() => 1), objective: 1 };
  return {
    ...draft,
    kind,
    plainSource: sourceOf(draft, plain, { sign, definesObjective: false, hasHugeConstants: false }),
    source: sourceOf(draft, units, habits),
    units,
    isScaled,
    sign,
    isLocal:
      kind !== "linear" && dice.below(kind === "edge" || kind === "vanishing" ? 4 : 20) === 0,
    sample: () => variables.map((variable) => sampleOf(dice, variable)),
  };
}

/** Ways to write a model that leave its meaning alone. */
interface Habits {
  readonly sign: number;
  readonly definesObjective: boolean;
  readonly hasHugeConstants: boolean;
}

function sourceOf({ variables, goal, constraints }: Draft, units: Units, habits: Habits): string {
  const written = (text: string, factor: number): string => {
    const converted = text.replace(/\bx(\d+)/g, (name, at) =>
      units.variables[at] === 1 ? name : `(${1 / units.variables[at]} * ${name})`,
    );
    return factor === 1 ? converted : `${factor} * ${converted}`;
  };
  const declaration = ({ lower, upper, integer, start }: Variable, at: number): string => {
    const unit = units.variables[at];
    const given = start === undefined ? "" : `, := ${start * unit}`;
    return `var x${at}${integer ? " integer" : ""} >= ${lower * unit}, <= ${upper * unit}${given};`;
  };
  const sense = habits.sign > 0 ? "minimize" : "maximize";
  const text = habits.hasHugeConstants ? `(${goal.text} + 1e17 - 3 - 1e17 + 3)` : goal.text;
  const objective = written(text, habits.sign * units.objective);
  return [
    ...variables.map(declaration),
    habits.definesObjective
      ? `var z; ${sense} goal: z; defines: z = ${objective};`
      : `${sense} goal: ${objective};`,
    ...constraints.map(({ body, lower, upper }, row) => {
      const unit = units.rows[row];
      return `c${row}: ${lower * unit} <= ${written(body.text, unit)} <= ${upper * unit};`;
    }),
  ].join("\n");
}
