// Slurm's commands.
import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { InputError } from "../input/place.js";

const [FIRST_POLL_MS, LONGEST_POLL_MS] = [500, 30_000];
/** The controller of a busy cluster does not always answer. */
const MOST_SILENT_POLLS = 10;

/** Variables that stand for the reserved options, or would filter the folder's jobs out of the queue. */
const DROPPED = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ARRAY_INX|JOB_NAME)$)/;

async function slurm(command: string, args: readonly string[]): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !DROPPED.test(name)));
  try {
    return (await promisify(execFile)(command, args, { env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    throw new Error(
      code === "ENOENT"
        ? `Slurm's ${command} was not found.\n  Submit from a cluster's login node, or use run --shard and merge.`
        : `${command} failed: ${stderr?.trim() || message}\n  Check the options after --, and that Slurm is up.`,
    );
  }
}

export interface SlurmJob {
  readonly id: string;
  /** Present if the environment sent it to a cluster by name. */
  readonly cluster?: string;
}

export const onCluster = ({ cluster }: Pick<SlurmJob, "cluster">): string[] =>
  cluster ? [`--clusters=${cluster}`] : [];

export async function sbatch(options: readonly string[], script: string): Promise<SlurmJob> {
  const output = await slurm("sbatch", [...options, "--parsable", script]);
  const [, id, cluster] = /^(\d+)(?:;(.*))?$/m.exec(output) ?? [];
  if (id) return { id, cluster };
  throw new InputError("sbatch queued no job.\n  Remove options such as --test-only from those after --.");
}

export const cancel = (job: SlurmJob): Promise<string> => slurm("scancel", [...onCluster(job), job.id]);

/** The jobs of this name that are pending or running. An array counts once. */
export async function queued(name: string): Promise<string[]> {
  const where = onCluster({ cluster: process.env.SBATCH_CLUSTERS });
  const output = await slurm("squeue", ["--noheader", "--all", ...where, `--name=${name}`, "--format=%F"]);
  // Each cluster's name has a line of its own.
  return [...new Set(output.match(/^\d+/gm))];
}

/** Polls less often as the wait grows. */
export async function awaitJobs(name: string): Promise<void> {
  for (let pause = FIRST_POLL_MS, silent = 0; ; pause = Math.min(1.1 * pause, LONGEST_POLL_MS)) {
    try {
      if ((await queued(name)).length === 0) return;
      silent = 0;
    } catch (error) {
      if (++silent === MOST_SILENT_POLLS) throw error;
    }
    await sleep(pause);
  }
}

/** Sorted indices as --array takes them, such as "0-3,7". */
export function arrayRanges(indices: readonly number[]): string {
  const ranges: [number, number][] = [];
  for (const index of indices) {
    const last = ranges.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else ranges.push([index, index]);
  }
  return ranges.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join();
}

/** A value for --output. Slurm expands "%" in folders too, and nothing at all in a path with a backslash. */
export function logPattern(folder: string, name: string): string {
  return folder.includes("\\")
    ? `${folder.replaceAll("\\", "\\\\")}/${name.replace("-%a", "s")}`
    : `${folder.replaceAll("%", "%%")}/${name}`;
}
