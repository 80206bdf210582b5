import type { Program } from "../../graph/program.js";
import { Colouring, type Colours } from "./colouring.js";
import { Invariance } from "./invariance.js";

/** `x[larger] >= x[smaller]` */
export type Ordering = readonly [larger: number, smaller: number];

/** The search ends after this much work, with what it has found. */
const MOST_WORK = 1.5e7;
const MOST_EDGES = 2e5;

/**
 * Orderings that some optimum meets all at once. Variables are taken as leaders in turn, and each is put above
 * those that it can be exchanged for while the earlier leaders stay. Of all images of an optimum, the greatest
 * in the order of the leaders meets them (Liberti and Ostrowski, "Stabilizer-based symmetry breaking constraints
 * for mathematical programs").
 */
export function orderingsOf(program: Program): Ordering[] {
  if (program.complements.length > 0 || program.graph.children.length > MOST_EDGES) return [];
  const colouring = new Colouring(program);
  let colours = colouring.refine(colouring.first);
  let cell = bestCell(program, colours, []);
  if (!cell) return [];
  const finder = new Finder(colouring, new Invariance(program));
  const leaders: number[] = [];
  const orbits: Set<number>[] = [];
  while (cell && !finder.isSpent) {
    const [leader] = cell;
    const fixed = colouring.refine(colours, leader);
    orbits.push(finder.orbitOf(cell, colours, fixed, leaders));
    leaders.push(leader);
    cell = bestCell(program, (colours = fixed), cell);
  }
  return leaders.flatMap((leader, level) => {
    const orbit = orbits[level];
    // What lies below the next leader follows from that one's place.
    const implied = orbit.has(leaders[level + 1]) ? orbits[level + 1] : undefined;
    return [...orbit]
      .filter((other) => other !== leader && (other === leaders[level + 1] || !implied?.has(other)))
      .map((other): Ordering => [leader, other]);
  });
}

/** The variables of each colour that has several. */
function cellsOf(colours: Colours): Map<number, number[]> {
  const cells = new Map<number, number[]>();
  colours.forEach((colour, at) => cells.get(colour)?.push(at) ?? cells.set(colour, [at]));
  for (const [colour, cell] of cells) if (cell.length === 1) cells.delete(colour);
  return cells;
}

/** Continuous values seldom tie, so to order them leaves least of the symmetry. */
function bestCell(program: Program, colours: Colours, last: number[]): number[] | undefined {
  const { integer, lower, upper } = program;
  let [best, most] = [undefined as number[] | undefined, -Infinity];
  for (const cell of cellsOf(colours).values()) {
    const [at] = cell;
    const isBinary = integer[at] === 1 && upper[at] - lower[at] <= 1;
    const merit = (last.includes(at) && !isBinary ? 4 : 0) + (isBinary ? 0 : 2) - 1 / cell.length;
    if (lower[at] < upper[at] && merit > most) [best, most] = [cell, merit];
  }
  return best;
}

/** Guesses symmetries from colours, and keeps those that hold. */
class Finder {
  constructor(
    private readonly colouring: Colouring,
    private readonly invariance: Invariance,
  ) {}

  get isSpent(): boolean {
    return this.colouring.work + this.invariance.work > MOST_WORK;
  }

  /** Where symmetries that keep the `leaders` take a cell's first variable. `fixed` has that one set apart. */
  orbitOf(cell: number[], colours: Colours, fixed: Colours, leaders: number[]): Set<number> {
    const orbit = new Set([cell[0]]);
    const symmetries: Int32Array[] = [];
    for (const other of cell) {
      if (orbit.has(other) || this.isSpent) continue;
      const images = this.match(fixed, this.colouring.refine(colours, other));
      if (!images || leaders.some((leader) => images[leader] !== leader)) continue;
      symmetries.push(images);
      for (const member of orbit) for (const symmetry of symmetries) orbit.add(symmetry[member]);
    }
    return orbit;
  }

  /** A symmetry that takes one colouring to the other. It never takes back a guess, so it may miss one. */
  private match(left: Colours, right: Colours): Int32Array | undefined {
    while (!this.isSpent) {
      const images = imagesOf(left, right);
      if (!images) return undefined;
      const cells = [...cellsOf(left).values()];
      const unsure = cells.flat().find((at) => images[at] !== at);
      if (this.invariance.holdsUnder(images)) return images;
      const next = unsure ?? cells[0]?.[0];
      if (next === undefined) return undefined;
      [left, right] = [
        this.colouring.refine(left, next),
        this.colouring.refine(right, images[next]),
      ];
    }
    return undefined;
  }
}

/** Pairs the variables of equal colours: each with itself where it can, and the others in their order. */
function imagesOf(left: Colours, right: Colours): Int32Array | undefined {
  const free = new Map<number, number[]>();
  for (let at = right.length - 1; at >= 0; at--) {
    if (left[at] === right[at]) continue;
    if (!free.get(right[at])?.push(at)) free.set(right[at], [at]);
  }
  const images = left.map((colour, at) =>
    colour === right[at] ? at : (free.get(colour)?.pop() ?? -1),
  );
  return images.includes(-1) ? undefined : images;
}
