// What the main thread and the others send each other. A thread takes batches as far as it can: it samples them, runs the
// kernel, and counts, summarizes and encodes the results. It hands a batch back only for what the main thread alone can do.

import type { Subject } from "../../analysis/analysis.js";
import type { Piece } from "../../analysis/summary-tree.js";
import type { PackedBatch, PackedResult } from "../../backends/batch.js";
import type { KernelCode } from "../../backends/cpu/task.js";
import type { Checksums, EncodedRows } from "../../results/encoding.js";
import type { Solved } from "../../results/solved.js";
import type { KernelCall } from "../../simulation/host/kernel-call.js";
import type { Members } from "../../simulation/host/member-inputs.js";
import type { Outcome } from "../../simulation/host/outcome.js";
import type { Counting, Counts } from "../counts.js";
import type { StudySummary } from "../study-summary.js";

/** What is the same for all of a run's tasks. */
export interface Job {
  readonly id: number;
  readonly subject: Subject;
  readonly counting: Counting;
  /** The statuses of the members that the fallback solves again. */
  readonly retried: readonly number[];
  /** The first member. Its batch gives rows even if there are none, so that every table exists. */
  readonly first: number;
  /** Whether the rows go to files that need their checksums. */
  readonly checksummed: boolean;
}

export interface Planned {
  readonly stage: "planned";
  readonly first: number;
  readonly count: number;
  /** Present if the main thread has sampled them. */
  readonly parameters?: readonly Float64Array[];
}

/** For the main thread to solve. It has `inputs` for a GPU. */
export interface Sampled {
  readonly stage: "sampled";
  readonly members: Members;
  readonly inputs?: PackedBatch["inputs"];
}

export interface RunOnGpu {
  readonly stage: "run";
  readonly members: Members;
  readonly result: PackedResult;
}

/** Some of its members wait for the fallback, which gives them `mended`. */
export interface Failing {
  readonly stage: "failing";
  readonly members: Members;
  readonly outcome: Outcome;
  readonly retried: {
    readonly rows: readonly number[];
    readonly members: Members;
    readonly outcome: Outcome;
  };
  readonly mended?: Outcome;
}

export type BatchStage = Planned | Sampled | RunOnGpu | Failing | (Solved & { readonly stage: "solved" });

/** What consecutive batches come to. */
export interface Finished {
  readonly counts: Counts<number>;
  readonly pieces: readonly Piece<StudySummary>[];
  /** With `keep`, a batch that has no rows is left out, but for the first. */
  readonly rows: readonly EncodedRows[];
  /** The CRC-32 of the large buffers among the rows. */
  readonly checksums: Checksums;
  /** How many more failed members may have rows. */
  readonly room: number;
}

/** The batches that are finished, and those that follow them. */
export interface TaskState {
  readonly finished: Finished;
  readonly batches: readonly BatchStage[];
}

export interface MembersTask {
  readonly job: Job;
  /** Absent if the main thread solves the members. */
  readonly kernel?: { readonly call: KernelCall } & (
    | { readonly code: KernelCode }
    | { readonly words: number }
  );
  readonly state: TaskState;
  /** Buffers of rows that have been written, for the thread to use again. */
  readonly spares?: readonly ArrayBuffer[];
}
