// The contract of an analysis. It sees only the tables, in order, so it gives the same answer during
// a run and on stored or merged results, however those are divided into batches.
import type { Description, ResultBatch } from "../results/description.js";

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

export interface Analysis {
  add(batch: ResultBatch): void;
  finish(): Conclusion;
}

/** Gives undefined for a study that the analysis does not apply to. */
export type AnalysisFactory = (description: Description) => Analysis | undefined;
