import { existsSync, statSync } from "node:fs";
import { mkdir, rmdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { RecordBatch } from "apache-arrow";
import { InputError } from "../input/place.js";
import { abridged } from "../results/abridged-study.js";
import type { ResultBatch } from "../results/description.js";
import type { Checksums } from "../results/encoding.js";
import type { Checkpoint, RunStore } from "../run/checkpoints.js";
import type { AnalysedRun } from "../run/conclusion.js";
import type { Earlier } from "../run/execute.js";
import type { Run } from "../run/run.js";
import type { StoredSummary } from "../run/study-summary.js";
import { ArrowFile, unfinishedBatches } from "./arrow-file.js";
import { extensionOf, isLarger, obstacleToExtending } from "./extension.js";
import {
  CHECKPOINT,
  JOURNAL,
  REPORT,
  RESULT_FILES,
  RUN,
  SUMMARY,
  UNFINISHED,
  unfinishedTable,
} from "./file-names.js";
import { difference, type Identity } from "./identity.js";
import type { JournalContent } from "./journal.js";
import { type BatchEntry, Journal, readJournal } from "./journal.js";
import { Lock } from "./lock.js";
import { holdsResults, removeExports } from "./ownership.js";
import { removeFile, replaceFile } from "./replacing.js";
import { inStep, readRun } from "./stored-results.js";
import { encodeSummary } from "./summary-file.js";
import { writeError, writeWholeFile } from "./whole-file.js";

export interface Reuse {
  readonly force?: boolean;
  readonly resume?: boolean;
  readonly signal?: AbortSignal;
}

/** What a folder had of the run: some of it, all of it, or neither. */
interface Found {
  readonly earlier?: Earlier;
  readonly finished?: Run;
}

export function refuseOther(path: string, change: string): InputError {
  return new InputError(
    `${path} holds another run: ${change}.\n  Undo the change to resume it, choose another --out, or start again with --force.`,
  );
}

/** A folder being written. Files take their names only when the run is over, so old results last until then. */
export class ResultsFolder implements RunStore {
  private readonly files = new Map<string, ArrowFile>();
  private journal: Journal | undefined;
  /** Whether the journal has a batch, so that the unfinished files are worth keeping. */
  private resumable = false;

  private constructor(
    private readonly path: string,
    private readonly lock: Lock,
    private readonly fingerprint: string | undefined,
  ) {}

  /** Holds the folder's lock while `work` runs. */
  static async write<T>(
    path: string,
    identity: Identity,
    reuse: Reuse,
    work: (folder: ResultsFolder, found: Found) => Promise<T>,
  ): Promise<T> {
    const existed = existsSync(path);
    if (existed && !statSync(path).isDirectory())
      throw new InputError(`${path} is a file, not a folder.\n  Choose another --out.`);
    const lock = await mkdir(path, { recursive: true })
      .then(() => Lock.acquire(path, reuse.signal))
      .catch((error) => Promise.reject(writeError(path, error)));
    const folder = new ResultsFolder(path, lock, identity.fingerprint);
    try {
      return await work(folder, await folder.guarded(() => folder.begin(identity, reuse)));
    } finally {
      await folder.close();
      // Only an empty one goes.
      if (!existed) await rmdir(path).catch(() => {});
    }
  }

  append(batch: ResultBatch, checksums?: Checksums): Promise<void> {
    return this.guarded(async () => {
      for (const [table, rows] of Object.entries(batch)) await this.appendTo(table, rows, checksums);
    });
  }

  checkpoint(checkpoint: Checkpoint, summary?: StoredSummary): Promise<void> {
    return this.guarded(async () => {
      const extents = Object.fromEntries([...this.files].map(([table, file]) => [table, file.takeExtent()]));
      this.journal?.add({ ...checkpoint, extents });
      if (summary) {
        // The new summary replaces the old, so all that it rests on must be on the disk first.
        this.journal?.sync();
        for (const file of this.files.values()) await file.sync();
        await writeWholeFile(this.at(CHECKPOINT), await encodeSummary(summary, this.fingerprint), {
          flush: true,
        });
      }
      this.resumable = true;
    });
  }

  finish({ run, tables, report, summary }: AnalysedRun): Promise<void> {
    return this.guarded(async () => {
      for (const [table, rows] of Object.entries(tables)) await this.appendTo(table, rows);
      for (const file of this.files.values()) await file.finish();
      const others = {
        ...(summary && { [SUMMARY]: await encodeSummary(summary, this.fingerprint) }),
        ...(report && { [REPORT]: report }),
        [RUN]: `${JSON.stringify(run, null, 2)}\n`,
      };
      for (const [name, content] of Object.entries(others))
        await writeFile(this.at(name + UNFINISHED), content, { flush: true });
      const whole = [...[...this.files.keys()].map((table) => `${table}.arrow`), ...Object.keys(others)];
      this.lock.confirm();
      this.journal?.add({ whole });
      this.resumable = true;
      // NFS and Windows do not let go of a file that is removed while it is open.
      this.journal?.close();
      this.journal = undefined;
      await this.publish(whole);
    });
  }

  /** What has been written is not to be gone on with. */
  abandon(): void {
    this.resumable = false;
  }

  private at(name: string): string {
    return join(this.path, name);
  }

  private async guarded<T>(action: () => Promise<T>): Promise<T> {
    this.lock.confirm();
    return action().catch((error) => {
      const remedy = this.resumable ? " Then go on with --resume: the finished members are kept." : "";
      throw writeError(this.path, error, remedy);
    });
  }

  private async begin(identity: Identity, { force, resume, signal }: Reuse): Promise<Found> {
    const { path } = this;
    const journal = await readJournal(path, signal);
    if (journal?.whole) {
      this.resumable = true;
      await this.publish(journal.whole);
      this.resumable = false;
    }
    let earlier: Earlier | undefined;
    const hasResults = await holdsResults(path);

    const unfinished = journal?.whole ? undefined : journal?.last;
    const mergeOf = journal?.identity.mergeOf;
    // The shards have all that an unfinished merge does, so it needs no leave to go on, nor to be dropped.
    if (journal && unfinished && mergeOf && mergeOf === identity.mergeOf)
      return { earlier: await this.reopen(unfinished, journal) };
    if (journal && unfinished && !mergeOf) {
      const change = difference(journal.identity, identity);
      if (resume && !change && !identity.mergeOf) return { earlier: await this.reopen(unfinished, journal) };
      if (change && !force) throw refuseOther(path, change);
      if (!force)
        throw new InputError(
          `${path} holds a run that has not finished.\n  Go on with --resume, or start again with --force.`,
        );
    } else if (hasResults) {
      // A run that was replacing these results, and was killed before its first batch, had leave to.
      const replacing = resume && journal && !journal.whole && !difference(journal.identity, identity);
      const finished =
        resume && existsSync(this.at(RUN))
          ? await readRun(this.at(RUN)).catch((error) => (replacing ? undefined : Promise.reject(error)))
          : undefined;
      const larger = finished && isLarger(finished, identity);
      const obstacle = larger ? obstacleToExtending(finished) : undefined;
      if (larger && !obstacle) earlier = await extensionOf(path, finished);
      else if (finished && !replacing) {
        const change = obstacle ?? difference(finished, identity);
        if (!change) return { finished };
        if (!force) throw refuseOther(path, change);
      }
      if (!force && !replacing && !earlier)
        throw new InputError(
          `${path} already holds results.\n  Choose another --out, or replace them with --force.`,
        );
    }
    this.lock.confirm();
    await this.discardUnfinished();
    this.journal = Journal.open(path, 0);
    this.journal.add({ ...identity, study: abridged(identity.study) });
    return { earlier };
  }

  private async reopen(
    { extents, ...checkpoint }: BatchEntry,
    { bytes, summary }: JournalContent,
  ): Promise<Earlier> {
    this.lock.confirm();
    this.resumable = true;
    this.journal = Journal.open(this.path, bytes);
    const streams: Record<string, AsyncGenerator<RecordBatch, void>> = {};
    for (const [table, [end]] of Object.entries(extents)) {
      const path = this.at(unfinishedTable(table));
      this.files.set(table, await ArrowFile.reopen(path, end));
      streams[table] = unfinishedBatches(path, end);
    }
    return { ...checkpoint, parts: summary ? [summary] : inStep(streams) };
  }

  private async appendTo(table: string, rows: RecordBatch, checksums?: Checksums): Promise<void> {
    const file = this.files.get(table) ?? (await ArrowFile.create(this.at(unfinishedTable(table))));
    this.files.set(table, file);
    return file.append(rows, checksums);
  }

  /** Puts whole files in place of the old results. If it is cut short, doing it again completes it. */
  private async publish(whole: readonly string[]): Promise<void> {
    if (existsSync(this.at(RUN + UNFINISHED))) {
      await removeExports(this.path);
      await removeFile(this.at(RUN));
      for (const name of RESULT_FILES) {
        if (!whole.includes(name)) await removeFile(this.at(name));
        else if (existsSync(this.at(name + UNFINISHED)))
          await replaceFile(this.at(name + UNFINISHED), this.at(name));
      }
    }
    await this.discardUnfinished();
  }

  private async discardUnfinished(): Promise<void> {
    for (const name of [
      JOURNAL,
      CHECKPOINT,
      ...[CHECKPOINT, ...RESULT_FILES].map((name) => name + UNFINISHED),
    ])
      await removeFile(this.at(name));
  }

  /** Never throws, since it follows errors that matter more. */
  private async close(): Promise<void> {
    await Promise.allSettled([
      ...[...this.files.values()].map((file) => file.close()),
      Promise.resolve().then(() => this.journal?.close()),
    ]);
    if (this.journal && !this.resumable && this.lock.isHeld) await this.discardUnfinished().catch(() => {});
    await this.lock.release();
  }
}
