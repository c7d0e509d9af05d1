// Sends a study's unfinished shards to Slurm as a job array, and a merge to follow them.

import { createHash } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { InputError } from "../input/place.js";
import { VERSION } from "../platform/node/package.js";
import { refusalOfShards } from "../run/stopping.js";
import { RUN } from "../store/file-names.js";
import { refuseOther } from "../store/folder.js";
import { difference, fingerprintOf, type Identity } from "../store/identity.js";
import { journalIdentity } from "../store/journal.js";
import { holdsResults } from "../store/ownership.js";
import { isFinished } from "../store/shard-set.js";
import { readRun } from "../store/stored-results.js";
import { writeError, writeWholeFile } from "../store/whole-file.js";
import type { Plan } from "../study/plan.js";
import type { SlurmJob } from "./client.js";
import { arrayRanges, cancel, logPattern, onCluster, queued, sbatch } from "./client.js";
import { mergeScript, shardFolder, shardScript } from "./scripts.js";

export interface Submission {
  readonly study: string;
  readonly out: string;
  readonly shards: number;
  readonly force?: boolean;
  readonly runOptions: readonly string[];
  readonly sbatchOptions: readonly string[];
}

export interface Submitted {
  /** The name of the folder's jobs. */
  readonly name: string;
  /** Where the scripts and logs are. */
  readonly logs: string;
  /** What was done, in a sentence. */
  readonly message: string;
  /** Whether the folder has this study's merged results. */
  isMerged(): Promise<boolean>;
}

/** Options that would undo the array, or hide its jobs from a later submit. sbatch also takes them shortened. */
const RESERVED = ["array", "wrap", "wait", "job-name", "clusters", "quiet"];
/** Short options that take no value, and so may come before another in one word. */
const SWITCHES = "HOsv";

function isReserved(option: string): boolean {
  const long = /^--([^=]+)/.exec(option)?.[1];
  return long
    ? RESERVED.some((name) => name.startsWith(long))
    : new RegExp(`^-[${SWITCHES}]*[aWJMQ]`).test(option);
}

/** Whether the run is finished in the folder. Another run there is refused, unless it may be replaced. */
async function isDone(folder: string, wanted: Identity, force = false): Promise<boolean> {
  const finished = existsSync(join(folder, RUN)) && (await holdsResults(folder));
  const stored = (await journalIdentity(folder)) ?? (finished ? await readRun(join(folder, RUN)) : undefined);
  const change = stored && difference(stored, wanted);
  if (change && !force) throw refuseOther(folder, change);
  return !change && isFinished(folder);
}

export async function submitStudy(plan: Plan, submission: Submission): Promise<Submitted> {
  const { shards: count, force, runOptions, sbatchOptions } = submission;
  const reserved = sbatchOptions.find(isReserved);
  if (reserved)
    throw new InputError(
      `${reserved} cannot be passed to sbatch.\n  Remove it: holonom submit decides that itself.`,
    );

  if (plan.design.spec.until) throw refusalOfShards(plan);
  const identity = { version: VERSION, fingerprint: fingerprintOf(plan), study: plan.study };
  const logs = join(submission.out, "slurm");
  await holdsResults(submission.out);
  const merged = await isDone(submission.out, identity, force);
  await mkdir(logs, { recursive: true }).catch((error) => Promise.reject(writeError(logs, error)));
  const out = realpathSync(submission.out);
  // The name follows from the folder, so the queue itself says whether it has jobs.
  const name = `holonom-${createHash("sha256").update(out).digest("hex").slice(0, 10)}`;
  const told = (message: string): Submitted => ({
    name,
    logs,
    message,
    isMerged: () => isDone(out, identity, true),
  });
  if (merged) return told("This study has finished already.");

  const active = await queued(name);
  const unfinished: number[] = [];
  for (let index = 0; index < count; index++) {
    const wanted = { ...identity, shard: { index, count } };
    if (!(await isDone(shardFolder(submission.out, index), wanted, force))) unfinished.push(index);
  }
  if (active.length > 0) {
    const jobs = `Jobs for ${submission.out} are still in the queue (${active.join(", ")})`;
    if (force) throw new InputError(`${jobs}.\n  Wait for them, or end them with scancel --name=${name}.`);
    return told(`${jobs}, so nothing was submitted.`);
  }

  async function send(script: string, text: string, log: string, ...own: string[]): Promise<SlurmJob> {
    const path = join(out, "slurm", script);
    await writeWholeFile(path, text);
    const defaults = [`--output=${logPattern(join(out, "slurm"), log)}`, "--open-mode=append", "--requeue"];
    return sbatch([...defaults, ...sbatchOptions, `--job-name=${name}`, ...own], path);
  }
  const ranges = arrayRanges(unfinished);
  const script = shardScript(resolve(submission.study), out, count, [
    ...runOptions,
    ...(force ? ["--force"] : []),
  ]);
  const array = ranges ? await send("shard.sh", script, "shard-%a.log", `--array=${ranges}`) : undefined;
  // After any end, not only success: the merge then names what is missing, and does not wait for ever.
  const after = array ? [`--dependency=afterany:${array.id}`, ...onCluster(array)] : [];
  const merge = await send("merge.sh", mergeScript(out, count), "merge.log", ...after).catch(
    async (error) => {
      if (array) await cancel(array).catch(() => {});
      throw error;
    },
  );
  return told(
    array
      ? `Submitted shards ${ranges} of ${count} as job ${array.id}, and their merge as job ${merge.id}.`
      : `Every shard has finished. Submitted their merge as job ${merge.id}.`,
  );
}
