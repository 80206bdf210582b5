/** A unit that has a name. */
export interface Named {
  readonly name: string;
  /** In base units. */
  readonly scale: number;
  /** The power of each base unit. */
  readonly powers: ReadonlyMap<string, number>;
  /** Absolute zero, for a scale of temperature that begins elsewhere. */
  readonly zero?: number;
  readonly isAngle?: boolean;
}

type Factor = readonly [named: Named, exponent: number];

/** A product of powers of named units, kept as it was written so that messages can show it so. */
export class Unit {
  readonly scale: number;
  readonly powers = new Map<string, number>();
  /** Equal for units that measure the same thing, and empty for a pure number. */
  readonly dimension: string;
  private products?: WeakMap<Unit, Unit>;
  private raised?: Map<number, Unit>;
  private simple?: Unit;
  private fraction?: [number, number];

  constructor(
    readonly factors: readonly Factor[],
    private written?: string,
  ) {
    let [above, below] = [1, 1];
    for (const [{ scale, powers }, exponent] of factors) {
      if (exponent > 0) above *= scale ** exponent;
      else below *= scale ** -exponent;
      for (const [base, power] of powers)
        this.powers.set(base, (this.powers.get(base) ?? 0) + power * exponent);
    }
    this.scale = above / below;
    this.dimension = dimensionOf(this.powers);
  }

  get text(): string {
    return (this.written ??= textOf(this.factors));
  }

  /** The one named unit that this is, if it is one. */
  get named(): Named | undefined {
    return this.factors.length === 1 && this.factors[0][1] === 1 ? this.factors[0][0] : undefined;
  }

  times(other: Unit): Unit {
    if (other.factors.length === 0) return this;
    if (this.factors.length === 0) return other;
    let product = (this.products ??= new WeakMap()).get(other);
    if (!product) {
      product = new Unit(merged([...this.factors, ...other.factors], ({ name }) => name));
      this.products.set(other, product);
    }
    return product;
  }

  power(exponent: number): Unit {
    if (exponent === 1 || this.factors.length === 0) return this;
    let power = (this.raised ??= new Map()).get(exponent);
    if (!power) {
      const factors = this.factors.map(([named, own]): Factor => [named, own * exponent]);
      this.raised.set(exponent, (power = new Unit(merged(factors, ({ name }) => name))));
    }
    return power;
  }

  /** As a person would write a product: `km/h*min` is km, and `kW*%` is kW. */
  simplified(): Unit {
    if (this.simple) return this.simple;
    const kept = this.factors.filter(
      ([named]) => named.isAngle || dimensionOf(named.powers) !== "",
    );
    const unit = new Unit(merged(kept, ({ powers }) => dimensionOf(powers)));
    return (this.simple = unit.dimension === "" && !unit.named ? ONE : unit);
  }

  /** What a number in this unit is multiplied by to be one in another, as a fraction that is exact where it can be. */
  factorTo(other: Unit): [numerator: number, denominator: number] {
    if (other === this) return [1, 1];
    const quotient = this.times(other.power(-1));
    return (quotient.fraction ??= asFraction(quotient.scale));
  }
}

export const ONE = new Unit([], "1");

/** `value * numerator / denominator + shift` */
export interface Conversion {
  readonly numerator: number;
  readonly denominator: number;
  readonly shift: number;
}

/** Between units of one dimension. Temperatures are points on their scales, unless `isDifference`. */
export function conversionOf(from: Unit, to: Unit, isDifference = false): Conversion {
  const [numerator, denominator] = from.factorTo(to);
  const start = isDifference ? 0 : (from.named?.zero ?? 0);
  const end = isDifference ? 0 : (to.named?.zero ?? 0);
  const shift = end - (start * numerator) / denominator;
  return { numerator, denominator, shift: shift === 0 ? 0 : shortened(shift, 1e-14) };
}

/** Whether one is in hertz and the other an angle in a time. A turn is 2π, so that 60 rpm would be 6.28 Hz. */
export function mixesTurns(a: Unit, b: Unit): boolean {
  const has = ({ factors }: Unit, name: RegExp): boolean =>
    factors.some(([named]) => name.test(named.name));
  const [hertz, angle] = [/^.?Hz$/u, /^(rpm|rev|deg|.?rad)$/u];
  const mixes = (one: Unit, other: Unit): boolean =>
    has(one, hertz) && !has(one, angle) && has(other, angle) && !has(other, hertz);
  return mixes(a, b) || mixes(b, a);
}

export function converted(value: number, { numerator, denominator, shift }: Conversion): number {
  const scaled = (value * numerator) / denominator;
  // 68 °F is 20 °C, and not what is left of two rounded terms.
  return shift === 0 ? scaled : shortened(scaled + shift, 1e-14);
}

/** Several roundings lie in a quotient of scales, so it is known no better than this. */
const NOISE = 2e-15;

function shortened(value: number, noise: number): number {
  const short = Number(value.toPrecision(12));
  return Math.abs(short - value) <= noise * Math.abs(value) ? short : value;
}

/** By continued fractions. */
function asFraction(value: number): [number, number] {
  let [numerator, denominator, lastNumerator, lastDenominator] = [1, 0, 0, 1];
  for (let rest = value; numerator * denominator <= 1e11 && Number.isFinite(rest);) {
    const whole = Math.floor(rest);
    [numerator, lastNumerator] = [whole * numerator + lastNumerator, numerator];
    [denominator, lastDenominator] = [whole * denominator + lastDenominator, denominator];
    const isClose = Math.abs(numerator / denominator - value) <= NOISE * value;
    if (isClose && numerator * denominator <= 1e11) return [numerator, denominator];
    rest = 1 / (rest - whole);
  }
  return [shortened(value, NOISE), 1];
}

/** Exponents such as 1/3 add up to a whole number only nearly. */
const tidy = (exponent: number): number => Math.round(exponent * 1e9) / 1e9;

function dimensionOf(powers: ReadonlyMap<string, number>): string {
  return [...powers]
    .filter(([, power]) => tidy(power) !== 0)
    .map(([base, power]) => `${base}^${tidy(power)}`)
    .sort()
    .join();
}

/** Factors with one key become the first of them. */
function merged(factors: readonly Factor[], keyOf: (named: Named) => string): Factor[] {
  const byKey = new Map<string, Factor>();
  for (const [named, exponent] of factors) {
    const [first, earlier] = byKey.get(keyOf(named)) ?? [named, 0];
    const total = earlier + exponent;
    byKey.set(keyOf(named), [first, Number.isInteger(tidy(total)) ? tidy(total) : total]);
  }
  return [...byKey.values()].filter(([, exponent]) => exponent !== 0);
}

function textOf(factors: readonly Factor[]): string {
  const side = (sign: number): string[] =>
    factors
      .filter(([, exponent]) => exponent * sign > 0)
      .map(([{ name }, exponent]) => name + exponentText(exponent * sign));
  const [above, below] = [side(1), side(-1)];
  const divisor = below.length > 1 ? `(${below.join("*")})` : below[0];
  return (above.join("*") || "1") + (divisor ? `/${divisor}` : "");
}

function exponentText(exponent: number): string {
  if (exponent === 1) return "";
  const [numerator, denominator] = asFraction(exponent);
  const isDecimal = String(tidy(exponent)).length < 8 || denominator > 100;
  return isDecimal ? `^${tidy(exponent)}` : `^(${numerator}/${denominator})`;
}
