import { resized } from "./scaled-program.js";

/** The columns of a sparse matrix, or its rows. Entries are pushed first, and then closed as a line. */
export class Lines {
  count = 0;
  end = 0;
  start = new Int32Array(65);
  places = new Int32Array(256);
  values = new Float64Array(256);

  /** Keeps so many lines, and drops the entries that were not closed. */
  truncate(count: number): void {
    this.count = count;
    this.end = this.start[count];
  }

  /** Makes room for so many more entries, and for lines up to this count. */
  reserve(entries: number, count = this.count + 1): void {
    if (count + 2 > this.start.length) this.start = resized(this.start, 2 * count + 2);
    if (this.end + entries <= this.places.length) return;
    this.places = resized(this.places, 2 * (this.end + entries));
    this.values = resized(this.values, 2 * (this.end + entries));
  }

  push(place: number, value: number): void {
    this.places[this.end] = place;
    this.values[this.end++] = value;
  }

  close(): void {
    this.start[++this.count] = this.end;
  }

  /** Becomes the transpose of a matrix with `count` places, whose lines go by `names` or else by their order. */
  transpose(other: Lines, count: number, names?: Int32Array): void {
    this.truncate(0);
    this.reserve(other.end, count);
    const { start, places, values } = this;
    const { start: otherStart, places: otherPlaces, values: otherValues, end } = other;
    start.fill(0, 0, count + 2);
    for (let at = 0; at < end; at++) start[otherPlaces[at] + 2]++;
    for (let line = 2; line < count + 2; line++) start[line] += start[line - 1];
    for (let line = 0, at = 0; at < end; line++) {
      const name = names ? names[line] : line;
      for (const stop = otherStart[line + 1]; at < stop; at++) {
        const to = start[otherPlaces[at] + 1]++;
        places[to] = name;
        values[to] = otherValues[at];
      }
    }
    this.count = count;
    this.end = end;
  }
}
