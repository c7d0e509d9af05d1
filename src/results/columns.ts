/** The version of the files' layout, stored in every table. */
export const FORMAT = 1;

/** Columns that share a table with the user's own. */
export const RESERVED_COLUMNS: readonly string[] = [
  "member",
  "level",
  "t",
  "status",
  "t_reached",
  "steps",
  "rejected",
  "drift",
  "assembly_shift",
  "solver",
];

export const INTEGER_COLUMNS: readonly string[] = ["member", "level", "steps", "rejected", "_evaluations"];
