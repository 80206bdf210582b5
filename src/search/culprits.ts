import type { Lifted } from "../relax/lift/lift.js";
import type { Relaxation } from "../relax/relaxation.js";
import type { Remark, TermOf } from "../solvers/contract.js";
import type { Split } from "./node/branching.js";

const MOST_NAMED = { terms: 3, variables: 6 };
/** What is named makes up at least this share of the tally of the first. */
const LEAST_SHARE = 0.1;

const BY_TERMS =
  "The gap stays open mostly at {terms}. Tighter bounds on {variables} would narrow it, as may an order among parts that are alike.";
const BY_WHOLE_NUMBERS =
  "The gap stays open mostly because the relaxation makes {variables} fractional. Smaller constants beside them would narrow it, as may an order among parts that are alike.";
const BY_PARAMETERS =
  "The gap stays open mostly through the ranges of {variables}. Tighter bounds on them would narrow it, as would fixing one that the data hardly determine.";

/** The places of the largest tallies, largest first. */
function leadersOf(tallies: Float64Array, most: number): number[] {
  const ranked = [...tallies.keys()].filter((at) => tallies[at] > 0);
  ranked.sort((a, b) => tallies[b] - tallies[a]);
  return ranked.slice(0, most).filter((at) => tallies[at] >= LEAST_SHARE * tallies[ranked[0]]);
}

function noteOf(message: string, variables: number[], terms?: TermOf[]): Remark[] {
  return variables.length > 0
    ? [{ severity: "note", code: "open-gap", message, variables, terms }]
    : [];
}

/** For a fit, from how often each parameter was split. */
export function fitRemarks(splits: Float64Array): Remark[] {
  return noteOf(BY_PARAMETERS, leadersOf(splits, MOST_NAMED.terms));
}

/** Tallies why boxes were split, to tell the user what holds a gap open. Each split counts once. */
export class Culprits {
  /** By the column of a term, and by whole variable. */
  private readonly terms: Float64Array;
  private readonly wholes: Float64Array;
  /** How many more splits were of fractions than of sides. */
  private balance = 0;

  constructor(private readonly relaxation: Relaxation) {
    this.terms = new Float64Array(relaxation.lifted.columnCount);
    this.wholes = new Float64Array(relaxation.lifted.graph.variableCount);
  }

  /** `losses` has the part of the box's gap that is due to each estimator. */
  note({ fractional, column }: Split, losses: Float64Array): void {
    this.balance += fractional ? 1 : -1;
    if (fractional) return void this.wholes[column]++;
    const { estimators } = this.relaxation;
    let total = 0;
    for (let at = 0; at < losses.length; at++) total += losses[at];
    for (let at = 0; at < losses.length && total > 0; at++)
      this.terms[estimators[at].relation.result] += losses[at] / total;
  }

  remarks(): Remark[] {
    if (this.balance > 0)
      return noteOf(BY_WHOLE_NUMBERS, leadersOf(this.wholes, MOST_NAMED.variables));
    const { lifted } = this.relaxation;
    const terms = leadersOf(this.terms, MOST_NAMED.terms).map((column) => termAt(lifted, column));
    return noteOf(BY_TERMS, [...new Set(terms.flatMap(({ variables }) => variables))], terms);
  }
}

function termAt({ graph, rows, defines, relations }: Lifted, column: number): TermOf {
  const origins = new Map(relations.toReversed().map((relation) => [relation.result, relation]));
  const sums = new Map([...defines.keys()].reverse().map((row) => [defines[row], row]));
  const below = new Set([column]);
  for (const own of below) {
    if (own < graph.variableCount) continue;
    const [relation, row] = [origins.get(own), sums.get(own)];
    if (relation) below.add(relation.first).add(relation.second);
    else if (row !== undefined)
      for (let at = rows.start[row]; at < rows.start[row + 1]; at++) below.add(rows.columns[at]);
  }
  const variables = [...below].filter((own) => own >= 0 && own < graph.variableCount);
  return { operator: origins.get(column)!.operator, variables: variables.sort((a, b) => a - b) };
}
