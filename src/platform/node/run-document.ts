import { Table } from "apache-arrow";
import { z } from "zod";
import type { Document } from "../../input/document.js";
import { Place } from "../../input/place.js";
import { keys, validate } from "../../input/validate.js";
import type { ResultBatch } from "../../results/description.js";
import { chooseDevice, type DeviceChoice } from "../../run/device.js";
import { type Earlier, execute } from "../../run/execute.js";
import {
  type CommonOptions,
  commonOptionsSchema,
  type RunResult,
  TableCollector,
} from "../../run/library.js";
import type { Run } from "../../run/run.js";
import type { Shard } from "../../run/shard.js";
import { Stopwatch } from "../../run/stopwatch.js";
import { FINDINGS } from "../../store/file-names.js";
import { ResultsFolder } from "../../store/folder.js";
import { fingerprintOf } from "../../store/identity.js";
import { StoredResults } from "../../store/stored-results.js";
import { planStudy } from "../../study/plan.js";
import { nodePlatform } from "./platform.js";
import { explainLimit } from "./quotas.js";

export interface RunOptions extends CommonOptions {
  /** A folder to stream the results to. */
  readonly out?: string;
  /** Replace results that are already in `out`. */
  readonly force?: boolean;
  /** Go on with the run in `out`, if there is one. With `force`, a run of another study is replaced. */
  readonly resume?: boolean;
  /** Run one slice of the members, with no analyses. */
  readonly shard?: Shard;
}

const optionsSchema = keys({
  ...commonOptionsSchema.shape,
  out: z.string().optional(),
  force: z.boolean().optional(),
  resume: z.boolean().optional(),
  shard: keys({ index: z.int().min(0), count: z.int().min(1) }).optional(),
});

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
    const collector = new TableCollector();
    const onBatch = options.onBatch ?? (folder ? undefined : (batch: ResultBatch) => collector.add(batch));
    const analysed = await execute(plan, choice, {
      ...options,
      version,
      fingerprint,
      earlier,
      stopwatch,
      store: folder,
      onBatch,
    }).catch((error) => Promise.reject(explainLimit(error)));
    await folder?.finish(analysed);
    return collector.result(analysed);
  }

  if (out === undefined) return run();
  const identity = { version, fingerprint: fingerprintOf(plan), study: plan.study, shard };
  return ResultsFolder.write(out, identity, options, (folder, { earlier, finished }) =>
    finished ? storedResult(out, finished) : run(folder, identity.fingerprint, earlier),
  );
}
