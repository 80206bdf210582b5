/** How the search spends its effort. No proof rests on any of these. */
export const TUNING = {
  /** A dive goes on while its bound is within this share of the gap from the least one. */
  diveWithin: 0.25,
  /** How often a box may be tightened and relaxed again, at the root and below it. */
  rootPasses: 12,
  nodePasses: 4,
  /** The share of its width that a box must lose to be relaxed again, at the root and below it. */
  rootShrinkage: 0.03,
  nodeShrinkage: 0.15,
  /** Rounds of cuts at a node, while each closes `cutGain` of the gap. */
  cutRounds: 4,
  cutGain: 0.1,
  /** Operations that trying out binary variables, and cuts that rest on whole numbers, may take at the root. */
  rootProbingWork: 4e7,
  rootCuttingWork: 1e8,
  /** Rounds of those cuts, while they add `rootCutGain` to what all rounds have gained. */
  rootCutRounds: 40,
  rootCutGain: 0.02,
  /** The share of the gap that they must have closed, for another pass of the root to repeat them. */
  rootRoundingYield: 0.05,
  /** The share of the effort for rounding cuts below the root, between these two as their yield rises. */
  leastRoundingShare: 0.01,
  mostRoundingShare: 0.4,
  /** Operations that tightening by optimization may take at the root. */
  rootTighteningWork: 1e8,
  wholeTighteningWork: 1.5e7,
  /** With whole numbers, it is repeated there only once the gap has changed by this share. */
  rootTighteningGain: 0.1,
  /** Its share of the effort below the root, between these two as its yield rises. */
  leastTighteningShare: 0.05,
  mostTighteningShare: 0.8,
  /** How many columns it takes at a node. */
  tightenedColumns: 10,
  /** The share of the effort that trying out splits may take. */
  probingShare: 0.3,
  /** Probing ends after this many splits in a row that are no better. */
  lookAhead: 4,
  /** Observations after which a pseudo-cost is trusted. */
  wholeReliability: 2,
  spatialReliability: 1,
  /** What is left of a pseudo-cost's past at each new observation. */
  costMemory: 0.98,
  /** The weight of the mean over all columns in each pseudo-cost, in observations. */
  costPrior: 0.3,
  /** A spatial split counts as having gained at most this many times its stake. */
  highestRate: 2,
  /** The weight of the part that gains less in a spatial split's merit. */
  weakerPartWeight: 0.75,
  /** Where no fractional split is expected to gain this share of the gap, a spatial one may lead by this factor. */
  weakWholeGain: 0.03,
  spatialLead: 3,
  /** A stake is the blame times this power of the relative width. */
  widthExponent: 0.25,
  /** A split lies this far from the solution towards the middle, and this far from the ends. */
  pullToMiddle: 0.5,
  splitMargin: 0.1,
  /** A dive rounds up from this fraction on. */
  roundsUpFrom: 0.4,
  /** The blame for a violation, as shares of the gap: at most, and without any dual price. */
  mostBlame: 10,
  unpricedBlame: 0.01,
  /** The share of the effort for finding points. It halves after `patience` failures, down to the least. */
  heuristicShare: 0.3,
  patience: 5,
  leastHeuristicShare: 0.02,
  /** What is left of that share for rounding a fractional solution, once neighbourhoods are searched. */
  hastyShare: 0.1,
  /** The effort after which they are, and their effort as a multiple of the search's, between these two. */
  workBeforeNeighbourhoods: 4e6,
  leastNeighbourhoodShare: 0.1,
  mostNeighbourhoodShare: 1.2,
  /** What they get more while the search stalls, and the relative gap below which they get less and less. */
  stalledNeighbourhoodShare: 0.2,
  wideGap: 0.15,
  /** One is left after this effort, unless the search has grown long; or after so many dead ends. */
  neighbourhoodWork: 3e7,
  diveDeadEnds: 20,
  patchDeadEnds: 60,
  /** A search stalls while it keeps this share of the gap that it had at half its effort. */
  stallingShare: 0.75,
  /** The effort after which a search tries to bound the parts of its program one by one. */
  workBeforeParts: 2e7,
  /** The same for closing the boxes around the best point by a second-order form. */
  workBeforeBasins: 2.5e8,
  /** The same for the first box, where a success ends the search. */
  workBeforeRootBasin: 3e6,
  /** Every so many local solves, one is by `auglag`. */
  penaltyPeriod: 4,
  /** Operations that an iteration of a local solve takes for each edge and node of the graph. */
  localWorkAnEdge: 40,
};
