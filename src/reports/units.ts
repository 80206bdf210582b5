import type { Result } from "../solvers/result.js";

/** `speed['a'] (km/h)`, for a heading or a row. */
export function withUnit(name: string, units: Result["units"]): string {
  const [declaration] = name.split(/[[.]/, 1);
  return units && Object.hasOwn(units, declaration) ? `${name} (${units[declaration]})` : name;
}
