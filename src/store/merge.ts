// Joins shards, and concludes from their summaries as if one run had made those. It reads nothing but their folders.

import { createHash } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { Table, tableToIPC } from "apache-arrow";
import { InputError, Place } from "../input/place.js";
import { abridged } from "../results/abridged-study.js";
import { type Column, reals, recordBatch } from "../results/arrow.js";
import { decodeColumn } from "../results/decoding.js";
import { describe, type ResultBatch } from "../results/description.js";
import { KeptBatches } from "../results/kept-batches.js";
import { failuresIn } from "../run/counts.js";
import { chooseDevice } from "../run/device.js";
import { execute, type Progress } from "../run/execute.js";
import type { Run } from "../run/run.js";
import { joinRunStates } from "../run/run-state.js";
import type { Slice } from "../run/shard.js";
import { Stopwatch } from "../run/stopwatch.js";
import type { StoredSummary } from "../run/study-summary.js";
import { type Plan, planStudy } from "../study/plan.js";
import type { Platform } from "../study/platform.js";
import { SUMMARY } from "./file-names.js";
import { ResultsFolder } from "./folder.js";
import { readShards, type StoredShard } from "./shard-set.js";
import { StoredResults, storedSummary } from "./stored-results.js";
import { damaged } from "./stored-table.js";

export interface MergeOptions {
  readonly out: string;
  readonly force?: boolean;
  /** An unfinished merge of the same shards goes on in any case. With this, a finished one is no error. */
  readonly resume?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

interface ShardContent {
  readonly end: number;
  /** A shard of the first release has none. */
  readonly summary: StoredSummary | undefined;
  readonly batches: AsyncGenerator<ResultBatch, void>;
}

/** The tables must hold what run.json says that they do. */
async function* batchesOf(
  { path, run }: StoredShard,
  { first, end }: Slice,
): AsyncGenerator<ResultBatch, void> {
  const stored = await StoredResults.open(path);
  const stray = (): InputError => damaged(join(path, "members.arrow"), "is not from this shard");
  if (JSON.stringify(stored.description.study) !== JSON.stringify(abridged(run.study))) throw stray();
  const needed = [run.study.record && "trajectories", run.study.convergence && "reference"];
  const lacking = needed.find((table) => table && !stored.tables.has(table));
  if (lacking) throw damaged(join(path, `${lacking}.arrow`), "is missing");
  // Every member up to here has rows.
  const complete = Math.min(end, run.study.keep ?? end);
  let next = first;
  for await (const batch of stored.batches()) {
    const members = batch.members.getChild("member");
    if (batch.members.numRows > 0) {
      const from = Number(members?.at(0));
      if (next < complete ? from !== next : from < next) throw stray();
      next = Number(members?.at(-1)) + 1;
    }
    yield batch;
  }
  if (next < complete || next > end) throw stray();
}

/** Of the shards that have members, in order. */
async function* contentsOf(shards: readonly StoredShard[]): AsyncGenerator<ShardContent, void> {
  let first = 0;
  for (const shard of shards.filter(({ run }) => run.members > 0)) {
    const end = first + shard.run.members;
    const summary = await storedSummary(shard.path, shard.run);
    if (summary && (summary.pieces[0]?.first !== first || summary.pieces.at(-1)?.end !== end))
      throw damaged(join(shard.path, SUMMARY), "is not from this shard");
    yield { end, summary, batches: batchesOf(shard, { first, end }) };
    first = end;
  }
}

/** A table design's file, made again from the members that it gave. */
async function parameterTable(shards: readonly StoredShard[]): Promise<Uint8Array> {
  const parts = [];
  for await (const { summary, batches } of contentsOf(shards)) {
    for await (const { members, reference: rows = members } of batches) {
      const columns = describe(rows.schema).varied.map(
        (name, k): Column => [
          name,
          reals(summary?.parameters?.[k] ?? (decodeColumn(rows, name) as Float64Array).slice()),
        ],
      );
      parts.push(recordBatch(columns, new Map()));
      if (summary?.parameters) break;
    }
  }
  return tableToIPC(new Table(parts), "file");
}

async function planOf(shards: readonly StoredShard[], platform: Platform): Promise<Plan> {
  const [{ path, run }] = shards;
  // The table that is made again has the parameters' own names for headings.
  const { columns, ...design } = run.study.design ?? {};
  const plan = await planStudy(
    { data: structuredClone({ ...run.study, design }), place: new Place(() => join(path, "run.json")) },
    { ...platform, readFile: async (name) => ({ name, bytes: await parameterTable(shards) }) },
  );
  return { ...plan, study: run.study };
}

export async function mergeShards(
  paths: readonly string[],
  options: MergeOptions,
  platform: Platform,
): Promise<Run> {
  const { out, force, resume, signal, onProgress } = options;
  const stopwatch = new Stopwatch();
  const shards = await readShards(paths);
  if (existsSync(out) && shards.some(({ path }) => realpathSync(path) === realpathSync(out)))
    throw new InputError(`${out} is one of the shards.\n  Choose another --out.`);
  const plan = await planOf(shards, platform);
  // Only the audit solves anything, and it always does so on the CPU.
  const choice = await chooseDevice(plan, { backend: "cpu" }, platform);
  // Any version merges shards of a format that it reads. The result names the one that solved the members.
  const { version, fingerprint, study } = shards[0].run;
  const runState = shards.map((shard) => shard.ledger).reduce(joinRunStates);
  const total = plan.design.size;
  stopwatch.lap("plan");

  const mergeOf = createHash("sha256")
    .update(JSON.stringify(shards.map(({ ledger }) => ledger)))
    .digest("hex");

  return ResultsFolder.write(
    out,
    { version, fingerprint, study, mergeOf },
    { force, resume, signal },
    async (folder, found) => {
      if (found.finished) return found.finished;
      const failed = failuresIn(runState.counts);
      const kept = new KeptBatches(study.keep, found.earlier?.keptFailures);
      /** The first member that is not yet copied. */
      let next = found.earlier?.next ?? 0;
      let hasTables = found.earlier !== undefined;

      async function copy(stored: ResultBatch): Promise<void> {
        const end = stored.members.numRows > 0 ? Number(stored.members.getChild("member")?.at(-1)) + 1 : next;
        if (hasTables && end <= next) return;
        const batch = kept.trimmed(stored);
        if (!hasTables || batch.members.numRows > 0) await folder.append(batch);
        [next, hasTables] = [end, true];
        await folder.checkpoint({ next, ledger: runState, keptFailures: kept.failed });
        if (next < total) onProgress?.({ done: next, failed, total });
      }

      /** Rows of a shard that turns out damaged may have been copied already. */
      async function* checked<T>(parts: AsyncIterable<T>): AsyncGenerator<T> {
        try {
          yield* parts;
        } catch (error) {
          folder.abandon();
          throw error;
        }
      }

      async function* copied(): AsyncGenerator<ResultBatch | StoredSummary> {
        onProgress?.({ done: next, failed, total });
        for await (const { end, summary, batches } of checked(contentsOf(shards))) {
          for await (const batch of summary && end <= next ? [] : checked(batches)) {
            signal?.throwIfAborted();
            stopwatch.lap("read");
            await copy(batch);
            stopwatch.lap("write");
            if (!summary) yield batch;
          }
          if (summary) yield summary;
        }
        onProgress?.({ done: total, failed, total });
      }
      const earlier = { next: total, ledger: runState, parts: copied() };
      const analysed = await execute(plan, choice, {
        version,
        fingerprint,
        name: shards[0].run.name,
        earlier,
        stopwatch,
        signal,
      });
      await folder.finish(analysed);
      return analysed.run;
    },
  );
}
