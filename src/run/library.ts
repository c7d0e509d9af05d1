// What `runStudy` is on every platform: its options, and a run whose tables stay in memory.

import { type RecordBatch, Table } from "apache-arrow";
import { z } from "zod";
import { keys } from "../input/validate.js";
import type { ResultBatch } from "../results/description.js";
import type { AnalysedRun } from "./conclusion.js";
import { CPU_CODES } from "./cpu-code.js";
import { BACKENDS, type DeviceOptions, PRECISIONS } from "./device.js";
import type { Progress } from "./execute.js";
import type { Run } from "./run.js";

export interface CommonOptions extends DeviceOptions {
  /** Members in a batch. It changes no result. */
  readonly batchSize?: number;
  /** False saves the time of the report's picture and of its nominal member. */
  readonly illustrate?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Gets the rows of each new batch, in order. The run waits for a promise that it returns. */
  readonly onBatch?: (batch: ResultBatch) => unknown;
}

export const commonOptionsSchema = keys({
  backend: z.enum(BACKENDS),
  precision: z.enum(PRECISIONS),
  adapter: z.string(),
  cpuCode: z.enum(CPU_CODES),
  threads: z.int().min(1).max(1024),
  batchSize: z.int().min(1),
  illustrate: z.boolean(),
  signal: z.instanceof(AbortSignal),
  onProgress: z.function(),
  onBatch: z.function(),
}).partial();

export interface RunResult {
  readonly run: Run;
  /** By name. With `out` or `onBatch`, members and trajectories are not kept. */
  readonly tables: Readonly<Record<string, Table>>;
  /** The text of report.html, if this call wrote one. */
  readonly report?: string;
}

/** Gathers batches into tables. */
export class TableCollector {
  private readonly batches = new Map<string, RecordBatch[]>();

  add(tables: ResultBatch | AnalysedRun["tables"]): void {
    for (const [name, rows] of Object.entries(tables))
      this.batches.get(name)?.push(rows) ?? this.batches.set(name, [rows]);
  }

  get tables(): Record<string, Table> {
    return Object.fromEntries([...this.batches].map(([name, batches]) => [name, new Table(batches)]));
  }

  result({ run, tables, report }: AnalysedRun): RunResult {
    this.add(tables);
    return { run, report, tables: this.tables };
  }
}
