// Values that come with a unit of their own, in a heading or after the number.
import type { Definition } from "../../language/definitions.js";
import { numberOf } from "../../language/scanner.js";
import { UnitFault } from "../../language/units/system.js";
import { type Unit, conversionOf, converted, mixesTurns } from "../../language/units/unit.js";
import type { Store } from "../store.js";
import { slotsOf } from "./tables/names.js";

type Refuse = (message: string) => never;

/** The `km/h` of `limit (km/h)` or `limit [km/h]`, but not the `i` of `limit[i]`. */
export function unitInHeading(written: string, definition: Definition): string | undefined {
  const heading = written.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"));
  const text = /(?:\((.*)\)|\[([^[\]]*)\])\s*$/s
    .exec(heading)
    ?.slice(1)
    .find(Boolean)
    ?.replace(/^\s*in\s+/, "");
  const indices = slotsOf(definition).flatMap(({ sets, aliases }) => [...sets, ...aliases]);
  const isSubscript =
    !/\s[([]/.test(heading) && text?.split(",").every((part) => indices.includes(part.trim()));
  return isSubscript ? undefined : text;
}

/** Turns numbers of a unit into the declared one. A name without a unit takes them as they are. */
export function converterTo(
  { analysis }: Store,
  definition: Definition,
  text: string | undefined,
  refuse: Refuse,
): (value: number) => number {
  const { name, unit, quantity } = definition;
  const system = analysis.units?.system;
  if (!unit || !system || !text?.trim()) return (value) => value;
  // Beside a temperature, nobody means coulombs or farads.
  const isTemperature = unit.dimension === system.parse("K").dimension;
  let given: Unit;
  try {
    given = system.parse(
      isTemperature ? text.replace(/^\s*(?:deg |° )?([CF])\s*$/, "deg$1") : text,
    );
  } catch (fault) {
    if (fault instanceof UnitFault)
      refuse(`For ${name}, which is in ${unit.text}: ${fault.message}`);
    throw fault;
  }
  if (given.dimension !== unit.dimension)
    refuse(`The units do not agree: ${name} is in ${unit.text}, but this is in ${given.text}.`);
  if (mixesTurns(given, unit))
    refuse(
      `${name} is in ${unit.text}, but this is in ${given.text}, and a hertz may be a turn or a radian a second. Write rev/s or rad/s for it.`,
    );
  const conversion = conversionOf(given, unit, quantity?.temperature === "difference");
  return (value) => converted(value, conversion);
}

/** `36 km/h` or `36 [km/h]` as a number of the declared unit. Nothing for another text, or a name without a unit. */
export function quantityFor(
  store: Store,
  definition: Definition,
  text: string,
  refuse: Refuse,
): number | undefined {
  const [, number, bracketed, bare] =
    /^\s*([-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(?:\[(.+)\]|([^\d.,\s].*?))\s*$/s.exec(
      text,
    ) ?? [];
  if (!number || !definition.unit || Number.isFinite(Number(text))) return undefined;
  return converterTo(
    store,
    definition,
    (bracketed ?? bare).replace(/^\//, "1/"),
    refuse,
  )(numberOf(number));
}

export function isUnit({ analysis }: Store, text = ""): boolean {
  try {
    return analysis.units?.system.parse(text) !== undefined;
  } catch (fault) {
    if (fault instanceof UnitFault) return false;
    throw fault;
  }
}
