/** A flat model in Nadir's language, for a person to read. */
import type { FlatModel, Limits, Operation } from "./model.js";

const INFIX: Record<string, string> = {
  multiply: "*",
  divide: "/",
  generalPower: "^",
  less: "<",
  lessEqual: "<=",
  equal: "==",
};
/** A longer expression gets a name, so that the text stays in proportion to the file. */
const LONGEST_INLINE = 200;

const signed = (value: number): string => (value < 0 ? `(${value})` : `${value}`);

function sumText({ parameter, weights }: Operation, parts: readonly string[]): string {
  if (Number.isNaN(parameter)) return "log(0)";
  const terms = parts.map((part, at) => {
    const size = Math.abs(weights[at]);
    return `${weights[at] < 0 ? "-" : "+"} ${size === 1 ? "" : `${size}*`}${part}`;
  });
  if (parameter !== 0 || terms.length === 0)
    terms.push(`${parameter < 0 ? "-" : "+"} ${Math.abs(parameter)}`);
  return `(${terms.join(" ").replace(/^\+ /, "").replace(/^- /, "-")})`;
}

function operationText(operation: Operation, parts: readonly string[]): string {
  const { operator, parameter } = operation;
  const [a, b, c] = parts;
  if (operator === "sum") return sumText(operation, parts);
  if (operator === "if") return `(if ${a} != 0 then ${b} else ${c})`;
  if (operator === "divideBy") return `(${a}/${signed(parameter)})`;
  if (operator === "power") return `(${a}^${signed(parameter)})`;
  if (operator === "exponential") return `(${parameter}^${a})`;
  if (operator === "signedPower") return `signpow(${a}, ${parameter})`;
  if (operator === "entropy") return `(${a}*log(${a}))`;
  const sign = INFIX[operator];
  if (!sign) return `${operator}(${parts.join(", ")})`;
  return "*/^".includes(sign) ? `(${a}${sign}${b})` : `(if ${a} ${sign} ${b} then 1 else 0)`;
}

/** The language takes `x*log(x)` for 0 at 0. It does not do so through this function. */
const POSITIVE_LOG = "function positiveLog(x) = if x > 0 then log(x) else log(-abs(x));";

/** By node, whether it is a logarithm that may be multiplied by its own argument, and so be misread. */
function doubtfulLogarithms(nodes: readonly Operation[]): boolean[] {
  // Sets of variables are kept as bits. Variables that share one only make more logarithms doubtful.
  const holds: number[] = [];
  for (const { operator, children } of nodes) {
    const own = operator === "variable" ? 1 << (holds.length % 32) : 0;
    holds.push(children.reduce((bits, child) => bits | holds[child], own));
  }
  const factors = nodes.map(() => 0);
  for (let node = nodes.length - 1; node >= 0; node--) {
    const { operator, children } = nodes[node];
    children.forEach((child, at) => {
      factors[child] |= factors[node] | (operator === "multiply" ? holds[children[1 - at]] : 0);
    });
  }
  return nodes.map(({ operator }, at) => operator === "log" && (holds[at] & factors[at]) !== 0);
}

export function modelText({ sense, objective, variables, nodes, constraints }: FlatModel): string {
  // Names come from the file, so they are made plain and distinct before they can mislead.
  const taken = new Set<string>([
    "Infinity",
    "if",
    "then",
    "else",
    "log",
    "signpow",
    "positiveLog",
    ...nodes.map((node) => node.operator),
  ]);
  const nameFrom = (wish: string): string => {
    let name = wish
      .slice(0, 60)
      .replace(/\W+/g, "_")
      .replace(/^(?![A-Za-z])/, "x")
      .replace(/_$/, "");
    while (taken.has(name)) name += `_${taken.size}`;
    taken.add(name);
    return name;
  };
  const bare = (text: string): string => (text.startsWith("(") ? text.slice(1, -1) : text);
  const texts = variables.map(({ name }) => nameFrom(name));
  const lines = variables.map(({ lower, upper, isWhole }, at) => {
    const parts = [
      isWhole && "integer",
      lower > -Infinity && `>= ${lower}`,
      upper < Infinity && `<= ${upper}`,
    ];
    return `${`var ${texts[at]} ${parts.filter(Boolean).join(", ")}`.trim()};`;
  });
  const isDoubtful = doubtfulLogarithms(nodes);
  if (isDoubtful.includes(true)) lines.unshift(POSITIVE_LOG);
  for (const operation of nodes.slice(variables.length)) {
    const text = operationText(
      isDoubtful[texts.length] ? { ...operation, operator: "positiveLog" } : operation,
      operation.children.map((child) => texts[child]),
    );
    const name = text.length > LONGEST_INLINE && nameFrom(`part${texts.length}`);
    if (name) lines.push(`var ${name} = ${bare(text)};`);
    texts.push(name || text);
  }
  if (sense > 0) lines.push(`minimize ${nameFrom("goal")}: ${bare(texts[objective])};`);
  if (sense < 0) lines.push(`maximize ${nameFrom("goal")}: -${texts[objective]};`);
  const between = ({ lower, upper }: Limits, body: string): string => {
    if (lower === upper) return `${body} = ${lower}`;
    if (upper === Infinity) return `${body} >= ${lower}`;
    return `${lower > -Infinity ? `${lower} <= ` : ""}${body} <= ${upper}`;
  };
  for (const constraint of constraints)
    lines.push(
      `subject to ${nameFrom(constraint.name)}: ${between(constraint, texts[constraint.node].replace(/^\((?!if )(.*)\)$/, "$1"))};`,
    );
  return `${lines.join("\n")}\n`;
}
