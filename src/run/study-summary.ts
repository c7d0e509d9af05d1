// All that a run keeps of its members, beside their rows and their counts.

import type { Subject } from "../analysis/analysis.js";
import { analysesFor } from "../analysis/registry.js";
import { combined } from "../analysis/summarizer.js";
import { chunkSizeFor, type Piece, SummaryTree } from "../analysis/summary-tree.js";
import { reportSamples, type Samples } from "../report/samples.js";
import { auditSelection, type Selection } from "./audit/selection.js";

export interface StudySummary {
  /** By the name of the analysis. */
  readonly analyses: Readonly<Record<string, unknown>>;
  readonly samples: Samples;
  readonly selection: Selection | undefined;
}

/** Of some consecutive members. */
export interface StoredSummary {
  readonly chunkSize: number;
  readonly pieces: readonly Piece<StudySummary>[];
  /** For a shard of a table design with `keep`: the values of its members, which a merge finds nowhere else. */
  readonly parameters?: readonly Float64Array[];
}

/** Gives a function that begins a new tree. */
export function summaryTrees(subject: Subject): () => SummaryTree<StudySummary> {
  const summarizer = combined({
    analyses: analysesFor(subject),
    samples: reportSamples(subject),
    selection: auditSelection(subject),
  });
  const chunkSize = chunkSizeFor(subject);
  return () => new SummaryTree<StudySummary>(summarizer, chunkSize);
}
