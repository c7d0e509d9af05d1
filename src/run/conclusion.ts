// From the summary of a whole study to its small tables and its report.

import { Bool, Float64, Int64, type RecordBatch, Utf8, vectorFromArray } from "apache-arrow";
import type { Findings, Subject } from "../analysis/analysis.js";
import type { Contributor } from "../analysis/contributors/contributors.js";
import type { ConvergenceLevel } from "../analysis/convergence.js";
import { analysesFor } from "../analysis/registry.js";
import type { SensitivityIndex } from "../analysis/sensitivity/indices.js";
import type { Statistic } from "../analysis/statistics/output.js";
import type { Yield } from "../analysis/yield.js";
import { renderReport } from "../report/report.js";
import { type Column, reals, recordBatch } from "../results/arrow.js";
import type { PosePoint } from "../results/poses.js";
import { POSE_COLUMNS } from "../results/poses.js";
import type { Run } from "./run.js";
import type { StoredSummary, StudySummary } from "./study-summary.js";

const TYPES = { text: new Utf8(), real: new Float64(), integer: new Int64(), boolean: new Bool() };

function findingsBatch({ columns, rows }: Findings, metadata: Map<string, string>): RecordBatch {
  const built = Object.entries(columns).map(([name, type]): Column => {
    const values = rows.map((row) =>
      type === "integer" && row[name] !== null ? BigInt(row[name]) : row[name],
    );
    // The library builds a column cell by cell, which the thousands of rows of a picture would show.
    if (type === "real" && rows.length > 0)
      return [name, reals(Float64Array.from(values, (value) => Number(value ?? Number.NaN)))];
    return [name, vectorFromArray(values, TYPES[type]).data[0]];
  });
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
