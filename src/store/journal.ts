// The record of an unfinished run, as lines of JSON: what is being run, then a line for each checkpoint.
// Nothing is synced on the way, but for a summary. Checksums show how much of each table a crash has left whole.

import { appendFileSync, closeSync, existsSync, fdatasyncSync, openSync, truncateSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import type { Checkpoint } from "../run/checkpoints.js";
import type { StoredSummary } from "../run/study-summary.js";
import type { Extent } from "./arrow-file.js";
import { CHECKPOINT, JOURNAL, unfinishedTable } from "./file-names.js";
import type { Identity } from "./identity.js";
import { readSummary } from "./summary-file.js";

export interface BatchEntry extends Checkpoint {
  /** By table. */
  readonly extents: Readonly<Record<string, Extent>>;
}

/** These files are whole, and have only to take their names. */
interface LastEntry {
  readonly whole: readonly string[];
}

export interface JournalContent {
  readonly identity: Identity;
  /** The last batch that is intact, like all before it. */
  readonly last?: BatchEntry;
  /** With `keep`, the summary of the members up to there. */
  readonly summary?: StoredSummary;
  readonly whole?: readonly string[];
  /** The length of the journal up to that batch. */
  readonly bytes: number;
}

export class Journal {
  private constructor(private readonly descriptor: number) {}

  /** Keeps the first `bytes` of what is there. */
  static open(folder: string, bytes: number): Journal {
    const path = join(folder, JOURNAL);
    if (bytes > 0) truncateSync(path, bytes);
    return new Journal(openSync(path, bytes > 0 ? "a" : "w"));
  }

  add(entry: Identity | BatchEntry | LastEntry): void {
    // The break comes first, so that any line that parses is complete.
    appendFileSync(this.descriptor, `\n${JSON.stringify(entry)}`);
  }

  sync(): void {
    fdatasyncSync(this.descriptor);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

async function* entriesOf(folder: string): AsyncGenerator<[entry: object, end: number]> {
  if (!existsSync(join(folder, JOURNAL))) return;
  const handle = await open(join(folder, JOURNAL));
  let end = -1;
  try {
    for await (const line of handle.readLines()) {
      end += 1 + Buffer.byteLength(line);
      if (line) yield [Object(JSON.parse(line)), end];
    }
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  } finally {
    await handle.close();
  }
}

/** Undefined if there is no journal, or it names no study. */
export async function readJournal(folder: string, signal?: AbortSignal): Promise<JournalContent | undefined> {
  const tables = new Map<string, FileHandle>();
  const buffer = Buffer.alloc(2 ** 20);
  let content: JournalContent | undefined;
  let checked: BatchEntry["extents"] = {};

  async function isIntact({ extents }: BatchEntry): Promise<boolean> {
    for (const [table, [end, checksum]] of Object.entries(extents)) {
      const path = join(folder, unfinishedTable(table));
      if (!tables.has(table) && existsSync(path)) tables.set(table, await open(path));
      let sum = 0;
      for (let at = checked[table]?.[0] ?? 0; at < end; ) {
        const read = await tables.get(table)?.read(buffer, 0, Math.min(buffer.length, end - at), at);
        if (!read?.bytesRead) return false;
        sum = crc32(buffer.subarray(0, read.bytesRead), sum);
        at += read.bytesRead;
      }
      if (sum !== checksum) return false;
    }
    checked = extents;
    return true;
  }

  try {
    let intact = true;
    let summary: StoredSummary | undefined;
    for await (const [entry, bytes] of entriesOf(folder)) {
      signal?.throwIfAborted();
      if ("fingerprint" in entry) {
        const identity = entry as Identity;
        content = { identity, bytes };
        // Without it the run starts again, as it does without an intact batch.
        summary = await readSummary(join(folder, CHECKPOINT), identity.fingerprint).catch(() => undefined);
      } else if (!content) break;
      else if ("whole" in entry) return { ...content, ...(entry as LastEntry) };
      else {
        const batch = entry as BatchEntry;
        intact &&= "extents" in entry && (await isIntact(batch));
        const { study, mergeOf } = content.identity;
        const canGoOn = study?.keep === undefined || mergeOf || batch.next === summary?.pieces.at(-1)?.end;
        if (intact && canGoOn) content = { ...content, last: batch, summary, bytes };
      }
    }
    return content;
  } finally {
    for (const handle of tables.values()) await handle.close();
  }
}

/** What the unfinished run in a folder is of, without a look at its tables. */
export async function journalIdentity(folder: string): Promise<Identity | undefined> {
  for await (const [entry] of entriesOf(folder)) if ("fingerprint" in entry) return entry as Identity;
  return undefined;
}
