/** The numbers by which a proof's file names its rules. The format's page says what each does. */
export enum Rule {
  Close,
  Split,
  Narrow,
  Shave,
  Enclose,
  Combine,
  Apply,
  Begin,
  Witness,
  Define,
  Equate,
  Identity,
  Multiply,
  Describe,
}

/** The same for the rows within a combination. */
export enum RowRule {
  Fact,
  Tangent,
  Chord,
  Line,
  Corner,
  RowProduct,
  OddCycle,
  Cone,
}

/** The same for each product in a row times a column. */
export enum ProductRule {
  Relation,
  OwnSquare,
  Corner,
}
