import type { Span } from "../source.js";
import type { Expression } from "../syntax.js";
import {
  BARE,
  type Measured,
  OPEN,
  PURE,
  type Quantity,
  measured,
  quantity,
  quantityIn,
  withConversion,
} from "./quantity.js";
import { UnitSystem } from "./system.js";
import { ONE, type Unit, conversionOf, mixesTurns } from "./unit.js";

/** A value that another is measured against, and how a message calls it. */
export interface Target extends Quantity {
  readonly expression?: Expression;
}

/** Names for the products of base units that have one. */
const COMMON_UNITS = "N Pa J W V ohm".split(" ");

/** Brings values that are added, compared or assigned to one unit, or says why they have none. */
export abstract class UnitMatcher {
  readonly system = new UnitSystem();

  protected abstract fault(span: Span, message: string): void;
  protected abstract doubt(span: Span, message: string): void;
  protected abstract quote(span: Span): string;

  /** The value as a number of the target's unit. */
  protected fit(item: Measured, target: Target): Expression {
    const { expression, terms, kind, unit } = item;
    if (target.kind !== "known") return this.settled(item).expression;
    if (terms) return terms.build(terms.items.map((term) => this.fit(term, target)));
    const isAlike = unit.dimension === target.unit.dimension;
    if (kind === "bare")
      return item.hasPi && target.unit.named?.isAngle ? this.scaled(item, target.unit) : expression;
    // The names without a unit are pure numbers where that fits, and else they carry what is missing.
    if (kind === "open") {
      if (unit.factors.length === 0) return expression;
      return this.scaled(item, isAlike ? target.unit : unit.simplified());
    }
    if (!isAlike) {
      this.fault(
        expression,
        `The units do not agree: ${this.described(target)}, but ${this.described(item)}.`,
      );
      return expression;
    }
    if (
      (expression.kind === "reference" || expression.kind === "literal") &&
      unit !== target.unit &&
      mixesTurns(unit, target.unit)
    )
      this.doubt(
        expression,
        "1 Hz is taken as a radian a second here. For a turn a second, multiply or divide by 1 [rev].",
      );
    const kinds = [item.temperature, target.temperature];
    const isDifference = kinds.includes("difference");
    if (
      isDifference ? kinds.includes("point") : kinds.includes("either") && kinds.includes(undefined)
    ) {
      const message = isDifference
        ? "One side is a temperature on its scale, and the other a difference. A difference is in K or delta_degF."
        : "This may be a temperature or a difference. Give a unit to what is added to the temperature.";
      this.fault(expression, message);
    }
    return withConversion(expression, conversionOf(unit, target.unit, isDifference));
  }

  /** The value on its own: a derived unit is simplified, and open terms stand as they are. */
  protected settled(item: Measured): Measured {
    const { terms, unit, isDerived } = item;
    if (!terms) {
      if (!isDerived) return item;
      return measured(
        this.scaled(item, unit.simplified()),
        quantity(item.kind, unit.simplified(), item.temperature, item.isMixed),
      );
    }
    const items = terms.items.map((term) => this.settled(term));
    const partly = items.filter((term) => term.unit.factors.length > 0);
    const [first] = partly;
    const alike = partly.filter((term) => term.unit.dimension === first.unit.dimension);
    const other = alike.find((term) => !isSameSize(term.unit, first.unit));
    if (other) {
      const message = `These terms have parts in ${first.unit.text} and in ${other.unit.text}, and are not converted, since each holds a name without a unit. Give those one, or [1] for a pure number.`;
      this.doubt(item.expression, message);
    }
    const shared = first && !other && alike.length === partly.length ? first.unit : ONE;
    return measured(terms.build(items.map((term) => term.expression)), {
      kind: "open",
      unit: shared,
    });
  }

  /** Values that must share a unit: terms of a sum, branches, or with `compares` the sides of a relation. */
  protected unified(
    items: readonly Measured[],
    build: (parts: Expression[]) => Expression,
    compares = false,
  ): Measured {
    const known = items.filter(({ kind }) => kind === "known");
    if (known.length === 0) {
      const expression = build(items.map((item) => item.expression));
      if (items.every(({ kind }) => kind === "bare"))
        return measured(expression, { ...BARE, hasPi: items.some(({ hasPi }) => hasPi) });
      const isPlain = items.every(({ unit, terms }) => !terms && unit.factors.length === 0);
      return isPlain
        ? measured(expression, OPEN)
        : { ...measured(expression, OPEN), terms: { items, build } };
    }
    // The dual value of a constraint is per unit of its side.
    const first =
      (compares
        ? known.find(({ expression, isDerived }) => !expression.varies && !isDerived)
        : undefined) ??
      known.find(({ isDerived }) => !isDerived) ??
      known[0];
    let unit = first.isDerived ? first.unit.simplified() : first.unit;
    const isMixed = known.some(
      (item) =>
        item.isMixed || !isSameSize(item.isDerived ? item.unit.simplified() : item.unit, unit),
    );
    const bare = items.find(
      ({ kind, value = 1 }) => kind === "bare" && value !== 0 && Math.abs(value) < Infinity,
    );
    const isRatio = unit.dimension === "" && unit.scale !== 1 && !unit.named?.isAngle;
    if (bare && (isRatio ? compares || bare.value !== 1 : isMixed && !bare.hasPi)) {
      const reading = isRatio && !compares ? "as a pure number" : `in ${unit.text}`;
      this.doubt(
        bare.expression,
        `${this.quote(bare.expression)} has no unit, and is taken ${reading}. Give it one.`,
      );
    }
    if (bare && isRatio && !compares) unit = ONE;
    const isBlend = isMixed && (unit.scale !== 1 || unit.dimension !== "");
    const target = measured(first.expression, quantity("known", unit, first.temperature, isBlend));
    const parts = items.map((item) => this.fit(item, target));
    return measured(build(parts), target);
  }

  /** A sum with a temperature on a scale such as °C among its terms, each of which has a sign. */
  protected temperatureSum(
    whole: Expression,
    items: readonly Measured[],
    signs: readonly number[],
    build: (parts: Expression[]) => Expression,
  ): Measured {
    const isOnScale = ({ temperature }: Measured): boolean =>
      temperature === "point" || temperature === "either";
    const isAbsolute = ({ kind, temperature }: Measured): boolean =>
      kind === "known" && !temperature;
    const points = items.reduce((total, item, at) => total + (isOnScale(item) ? signs[at] : 0), 0);
    const isLoose = items.some(
      ({ kind, temperature, value }) =>
        (kind !== "known" && value !== 0) || temperature === "either",
    );
    const scale = items.find(isOnScale) as Measured;
    const absolute = items.find(isAbsolute);
    if (Math.abs(points) > 1 || (points < 0 && !isLoose && !absolute))
      this.refuseOffset(whole, scale);
    const steps = quantityIn(
      this.system.parse(scale.unit.scale === 1 ? "delta_degC" : "delta_degF"),
    );
    const onScale = (item: Measured, to: Unit): Expression =>
      withConversion(item.expression, conversionOf(item.unit, to));
    // Kelvins that are subtracted may be a temperature or a difference. From absolute zero, both come out right.
    if (absolute && (points !== 1 || items.some((item, at) => isAbsolute(item) && signs[at] < 0))) {
      const kelvins = quantityIn(this.system.parse(scale.unit.scale === 1 ? "K" : "degR"));
      const parts = items.map((item) =>
        isOnScale(item) ? onScale(item, kelvins.unit) : this.fit(item, kelvins),
      );
      return measured(build(parts), { ...kelvins, isMixed: true });
    }
    const target = { ...steps, unit: steps.unit, expression: scale.expression };
    const parts = items.map((item) =>
      isOnScale(item) ? onScale(item, scale.unit) : this.fit(item, target),
    );
    if (points === 1)
      return measured(build(parts), {
        kind: "known",
        unit: scale.unit,
        temperature: isLoose ? "either" : "point",
      });
    return measured(build(parts), {
      ...steps,
      unit: scale.unit.scale === 1 ? this.system.parse("K") : steps.unit,
    });
  }

  /** For a factor, a base, or whatever else counts from 0. */
  protected fromZero(item: Measured): Measured {
    const plain = item.terms ? this.settled(item) : item;
    if (plain.temperature !== "point" && plain.temperature !== "either") return plain;
    if (plain.temperature === "point") {
      this.refuseOffset(plain.expression, plain);
      return measured(plain.expression, OPEN);
    }
    const unit = this.system.parse(plain.unit.scale === 1 ? "K" : "delta_degF");
    return measured(plain.expression, { kind: "known", unit, temperature: "difference" });
  }

  /** For an exponent, or the argument of a function such as `exp`. */
  protected pure(item: Measured, role: string): Expression {
    if (item.kind !== "known" || item.unit.dimension === "") return this.fit(item, PURE);
    const unit = this.unitText(item);
    this.fault(
      item.expression,
      `${role} must be a pure number, but ${this.described(item)}. To take its number of ${unit}, divide it by 1 [${unit}].`,
    );
    return item.expression;
  }

  private scaled({ expression, unit }: Measured, to: Unit): Expression {
    return withConversion(expression, conversionOf(unit, to, true));
  }

  private refuseOffset(span: Span, { unit }: Quantity): void {
    const message = `A temperature in ${unit.text} does not count from 0, so this makes no sense. Declare it in K, or subtract another temperature first.`;
    this.fault(span, message);
  }

  private described(item: Target): string {
    const subject = item.expression ? this.quote(item.expression) : "this";
    const text = this.unitText(item);
    return text === "1" ? `${subject} is a pure number` : `${subject} is in ${text}`;
  }

  private unitText({ unit, isDerived }: Quantity): string {
    if (!isDerived) return unit.text;
    const simple = unit.simplified();
    const isSame = (other: Unit): boolean =>
      other.dimension === simple.dimension && isSameSize(other, simple);
    return (
      (simple.factors.length > 2 && COMMON_UNITS.find((name) => isSame(this.system.parse(name)))) ||
      simple.text
    );
  }
}

function isSameSize(a: Unit, b: Unit): boolean {
  const [numerator, denominator] = a.factorTo(b);
  return numerator === denominator;
}
