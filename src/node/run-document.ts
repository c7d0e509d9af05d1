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
import { planStudy } from "../study/plan.js";
import { type Checkpoint, type Earlier, execute, type Progress, type Run } from "../study/run.js";
import type { Shard } from "../study/shard.js";
import { Stopwatch } from "../study/stopwatch.js";
import { FINDINGS } from "./file-names.js";
import { ResultsFolder } from "./folder.js";
import { fingerprintOf } from "./identity.js";
import { nodePlatform } from "./platform.js";
import { StoredResults } from "./stored-results.js";

export interface RunOptions extends DeviceOptions {
  /** A folder to stream the results to. */
  readonly out?: string;
  /** Replace results that are already in `out`. */
  readonly force?: boolean;
  /** Go on with the run in `out`, if there is one. With `force`, a run of another study is replaced. */
  readonly resume?: boolean;
  /** Run one slice of the members, with no analyses. */
  readonly shard?: Shard;
  /** Members in a batch. It changes no result. */
  readonly batchSize?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Gets the rows of each new batch, in order. The run waits for a promise that it returns. */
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
  resume: z.boolean(),
  shard: keys({ index: z.int().min(0), count: z.int().min(1) }),
  batchSize: z.int().min(1),
  signal: z.instanceof(AbortSignal),
  onProgress: z.function(),
  onBatch: z.function(),
}).partial();

function checkOptions(options: RunOptions): void {
  const place = new Place().at("options");
  validate(optionsSchema, options, place);
  const { shard, resume, out } = options;
  if (shard && shard.index >= shard.count)
    throw place.at("shard").error("There is no such shard.", `Shards count from 0 to ${shard.count - 1}.`);
  if (resume && out === undefined)
    throw place.at("resume").error("There is no folder to resume.", "Give `out`.");
}

async function storedResult(folder: string, run: Run): Promise<RunResult> {
  const tables: Record<string, Table> = {};
  if (run.members === 0) return { run, tables };
  for (const [name, table] of (await StoredResults.open(folder)).tables) {
    if (FINDINGS.includes(name)) for await (const batch of table.batches()) tables[name] = new Table(batch);
  }
  return { run, tables };
}

/** `onStart` is called if there is work to do, with the first member that an earlier attempt left undone. */
export async function runDocument(
  document: Document,
  options: RunOptions,
  onStart?: (choice: DeviceChoice, resumedAt?: number) => void,
): Promise<RunResult> {
  checkOptions(options);
  const stopwatch = new Stopwatch();
  const plan = await planStudy(document, nodePlatform);
  stopwatch.lap("plan");
  const choice = await chooseDevice(plan, options, nodePlatform);
  const { out, shard } = options;
  const { version } = nodePlatform;

  async function run(folder?: ResultsFolder, fingerprint?: string, earlier?: Earlier): Promise<RunResult> {
    onStart?.(choice, earlier?.next);
    const kept = new Map<string, RecordBatch[]>();
    const onBatch = async (batch: ResultBatch, checkpoint: Checkpoint): Promise<void> => {
      await folder?.append(batch, checkpoint);
      await options.onBatch?.(batch);
      if (folder || options.onBatch) return;
      for (const [name, rows] of Object.entries(batch)) kept.get(name)?.push(rows) ?? kept.set(name, [rows]);
    };
    const digested = await execute(plan, choice, {
      ...options,
      version,
      fingerprint,
      earlier,
      stopwatch,
      onBatch,
    });
    await folder?.finish(digested);
    for (const [name, batch] of Object.entries(digested.tables)) kept.set(name, [batch]);
    return {
      run: digested.run,
      tables: Object.fromEntries([...kept].map(([name, batches]) => [name, new Table(batches)])),
    };
  }

  if (out === undefined) return run();
  const identity = { version, fingerprint: fingerprintOf(plan), study: plan.study, shard };
  return ResultsFolder.write(out, identity, options, (folder, { earlier, finished }) =>
    finished ? storedResult(out, finished) : run(folder, identity.fingerprint, earlier),
  );
}
