import { type RecordBatch, Table } from "apache-arrow";
import { z } from "zod";
import type { Document } from "../input/document.js";
import { Place } from "../input/place.js";
import { keys, validate } from "../input/validate.js";
import type { ResultBatch } from "../results/description.js";
import {
  BACKENDS,
  chooseDevice,
  type DeviceChoice,
  type DeviceOptions,
  PRECISIONS,
} from "../study/device.js";
import { type Plan, planStudy } from "../study/plan.js";
import { execute, type Progress, type Run } from "../study/run.js";
import { Stopwatch } from "../study/stopwatch.js";
import { ResultsFolder } from "./folder.js";
import { nodePlatform } from "./platform.js";

export interface RunOptions extends DeviceOptions {
  /** A folder to stream the results to. */
  readonly out?: string;
  /** Replace results that are already in `out`. */
  readonly force?: boolean;
  /** Members in a batch. It changes no result. */
  readonly batchSize?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Gets the rows of each batch, in order. The run waits for a promise that it returns. */
  readonly onBatch?: (batch: ResultBatch) => unknown;
}

export interface RunResult {
  readonly run: Run;
  /** By name. With `out` or `onBatch`, members and trajectories are not kept. */
  readonly tables: Readonly<Record<string, Table>>;
}

const optionsSchema = keys({
  backend: z.enum(BACKENDS),
  precision: z.enum(PRECISIONS),
  adapter: z.string(),
  threads: z.int().min(1).max(1024),
  out: z.string(),
  force: z.boolean(),
  batchSize: z.int().min(1),
  signal: z.instanceof(AbortSignal),
  onProgress: z.function(),
  onBatch: z.function(),
}).partial();

export async function runDocument(
  document: Document,
  options: RunOptions,
  onStart?: (plan: Plan, choice: DeviceChoice) => void,
): Promise<RunResult> {
  validate(optionsSchema, options, new Place().at("options"));
  const stopwatch = new Stopwatch();
  const plan = await planStudy(document, nodePlatform);
  stopwatch.lap("plan");
  const choice = await chooseDevice(plan, options, nodePlatform);
  const folder =
    options.out === undefined ? undefined : new ResultsFolder(options.out, options.force ?? false);
  onStart?.(plan, choice);

  const kept = new Map<string, RecordBatch[]>();
  const onBatch = async (batch: ResultBatch): Promise<void> => {
    for (const [name, rows] of Object.entries(batch)) {
      if (folder) await folder.append(name, rows);
      else if (!options.onBatch) kept.get(name)?.push(rows) ?? kept.set(name, [rows]);
    }
    await options.onBatch?.(batch);
  };

  try {
    const digested = await execute(plan, choice, {
      ...options,
      version: nodePlatform.version,
      stopwatch,
      onBatch,
    });
    await folder?.finish(digested);
    const { run } = digested;
    for (const [name, batch] of Object.entries(digested.tables)) kept.set(name, [batch]);
    return {
      run,
      tables: Object.fromEntries([...kept].map(([name, batches]) => [name, new Table(batches)])),
    };
  } catch (error) {
    await folder?.abandon();
    throw error;
  }
}
