// The contract of an analysis: a summary of the rows, and what follows from that of a whole study.
import type { Description } from "../results/description.js";
import type { Summarizer } from "./summarizer.js";

/** A small table. Reals may be null. */
export interface Findings {
  readonly columns: Readonly<Record<string, "text" | "real" | "integer" | "boolean">>;
  readonly rows: readonly Row[];
}

export type Row = Readonly<Record<string, string | number | boolean | null>>;

export interface Conclusion {
  /** By the name of the file, without ".arrow". */
  readonly tables: Readonly<Record<string, Findings>>;
  readonly warnings: readonly string[];
}

export interface Analysis<Summary> extends Summarizer<Summary> {
  conclude(summary: Summary): Conclusion;
}

/** What is analysed. It is plain data. */
export interface Subject extends Description {
  /** The dictionary of the `solver` column. */
  readonly solvers: readonly string[];
  /** For each varied parameter, where its strata begin; and the number of its values if it is a list. */
  readonly strata: readonly Float64Array[];
  readonly listLengths: readonly (number | undefined)[];
  /** The order of each method of a convergence study. */
  readonly orders: Readonly<Record<string, number>>;
}

/** Gives undefined for a study that the analysis does not apply to. */
export type AnalysisFactory<Summary> = (subject: Subject) => Analysis<Summary> | undefined;
