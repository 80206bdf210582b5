import type { Problem } from "../graph/problem.js";
import type { Program } from "../graph/program.js";
import type { Checked } from "./check/check.js";
import { hasFeasiblePoint } from "./result.js";
import { checkedAnswer } from "./scaled-run.js";

/**
 * Puts a variable that is a trifle off a value of its list exactly on it, and one that a special ordered
 * set leaves out on 0, if the point then passes the same check.
 */
export function snapped(
  { pieces, orderedSets }: Problem,
  program: Program,
  checked: Checked,
  gaps: Parameters<typeof checkedAnswer>[2],
): Checked {
  if (!(pieces || orderedSets) || !checked.point || !hasFeasiblePoint(checked.status))
    return checked;
  const point = checked.point.slice();
  for (const [variable, ends] of pieces ?? []) {
    const value = point[variable];
    const next = ends.findIndex((end) => end >= value);
    if (next > 0 && next % 2 === 0)
      point[variable] = value - ends[next - 1] < ends[next] - value ? ends[next - 1] : ends[next];
  }
  for (const [set, members] of orderedSets ?? []) keepLargest(point, members, set > 0 ? 1 : 2);
  if (point.every((value, at) => value === checked.point?.[at])) return checked;
  const other = checkedAnswer(program, { ...checked, point }, gaps).checked;
  return other.status === checked.status ? { ...other, remarks: checked.remarks } : checked;
}

/** Clears all members but the `count` neighbors that are largest together. */
function keepLargest(point: Float64Array, members: readonly number[], count: number): void {
  const sizeFrom = (first: number): number =>
    members.slice(first, first + count).reduce((size, member) => size + Math.abs(point[member]), 0);
  let best = 0;
  for (let first = 1; first + count <= members.length; first++)
    if (sizeFrom(first) > sizeFrom(best)) best = first;
  members.forEach((member, at) => {
    if (at < best || at >= best + count) point[member] = 0;
  });
}
