// From the summary of a whole study to its small tables and its report.

import type { RecordBatch } from "apache-arrow";
import type { Findings, Subject } from "../analysis/analysis.js";
import type { Contributor } from "../analysis/contributors/contributors.js";
import type { ConvergenceLevel } from "../analysis/convergence.js";
import { analysesFor } from "../analysis/registry.js";
import type { SensitivityIndex } from "../analysis/sensitivity/indices.js";
import type { Statistic } from "../analysis/statistics/output.js";
import type { Yield } from "../analysis/yield.js";
import { renderReport } from "../report/report.js";
import { COLUMN_OF, type Column, recordBatch } from "../results/arrow.js";
import type { PosePoint } from "../results/poses.js";
import { POSE_COLUMNS } from "../results/poses.js";
import type { Run } from "./run.js";
import type { StoredSummary, StudySummary } from "./study-summary.js";

function findingsBatch({ columns, rows }: Findings, metadata: Map<string, string>): RecordBatch {
  const built = Object.entries(columns).map(
    ([name, type]): Column => [name, COLUMN_OF[type](rows.map((row) => row[name]))],
  );
  return recordBatch(built, metadata);
}

/** A run's results, once they have been analysed. */
export interface AnalysedRun {
  readonly run: Run;
  readonly tables: Readonly<Record<string, RecordBatch>>;
  /** A shard has none. */
  readonly report?: string;
  /** Present if the rows cannot stand in for it: with `keep`, and for a shard. */
  readonly summary?: StoredSummary;
}

export function conclude(
  subject: Subject,
  summary: StudySummary,
  bare: Omit<Run, "statistics">,
  metadata: Map<string, string>,
  poses?: readonly PosePoint[],
): AnalysedRun {
  const { tables: analysed, warnings } = analysesFor(subject).conclude(summary.analyses);
  const tables: Record<string, Findings> = {
    ...analysed,
    ...(poses && { poses: { columns: POSE_COLUMNS, rows: poses } }),
  };
  const { statistics, contributors, yield: passing, sensitivity, convergence } = tables;
  const run: Run = {
    ...bare,
    statistics: (statistics?.rows ?? []) as Statistic[],
    ...(contributors && { contributors: contributors.rows as Contributor[] }),
    ...(passing && { yield: passing.rows as Yield[] }),
    ...(sensitivity && { sensitivity: sensitivity.rows.filter(({ t }) => t === null) as SensitivityIndex[] }),
    ...(convergence && { convergence: convergence.rows as ConvergenceLevel[] }),
    warnings: [...bare.warnings, ...warnings],
  };
  const batches = Object.entries(tables).map(([name, findings]) => [name, findingsBatch(findings, metadata)]);
  return {
    run,
    tables: Object.fromEntries(batches),
    report: renderReport(subject, summary.samples, run, tables),
  };
}
