// Divides members into batches, and those into tasks for the threads. Batches are the same in every run, since files show them.
// Tasks grow while they are quick, so that the main thread has little to do for each member.
import type { Slice } from "../shard.js";

/** In milliseconds. A task that takes less may grow, and one that takes four times as long shrinks. */
const QUICK = 200;
/** Quantiles are sorted in runs of half as many members, which a task of this size does on its own thread. */
const LARGEST_TASK = 2 ** 18;
/** In numbers, of one task's rows and of all that are in flight. */
const [MOST_IN_A_TASK, MOST_IN_FLIGHT] = [2 ** 22, 2 ** 27];

export interface Sizes {
  /** The members in a batch that begins with `first`, as `Engine.batchSize` gives them. */
  batchSize(first: number, members: number, wanted?: number): number;
  /** The user's choice. Each batch is then a task. */
  readonly wanted: number | undefined;
  readonly chunk: number;
  /** The numbers in the rows of a member. */
  cells(member: number): number;
  readonly tasksInFlight: number;
  /** The next member after this one at which a task must begin. */
  nextBreak(member: number): number;
}

export class TaskSchedule {
  private next: number;
  /** The members that a task should have. */
  private span = 1;

  constructor(
    private readonly slice: Slice,
    private readonly sizes: Sizes,
  ) {
    this.next = slice.first;
  }

  get isDone(): boolean {
    return this.next >= this.slice.end;
  }

  /** The batches of the next task. One with no members means that the device cannot hold even one. */
  nextTask(): Slice[] {
    const { chunk, wanted, tasksInFlight, cells } = this.sizes;
    const { next, slice } = this;
    const most = Math.min(
      this.span,
      Math.min(MOST_IN_A_TASK, MOST_IN_FLIGHT / tasksInFlight) / cells(next),
      // Threads should finish together.
      (slice.end - next) / (2 * tasksInFlight),
    );
    const batches = [this.nextBatch()];
    const end = Math.min(endOfSubtree(next, most, chunk), this.sizes.nextBreak(next));
    while (wanted === undefined && this.next < end && this.next > batches[batches.length - 1].first)
      batches.push(this.nextBatch());
    return batches;
  }

  /** Takes note of how long a task was in flight. */
  took(members: number, milliseconds: number): void {
    if (milliseconds < QUICK) this.span = Math.max(this.span, Math.min(LARGEST_TASK, 4 * members));
    else if (milliseconds > 4 * QUICK) this.span = Math.min(this.span, members / 2);
  }

  private nextBatch(): Slice {
    const { batchSize, wanted, chunk } = this.sizes;
    const first = this.next;
    const size = Math.min(batchSize(first, this.slice.end, wanted), this.sizes.nextBreak(first) - first);
    const isCut = wanted === undefined && first + size < this.slice.end;
    // A batch that passes the end of a chunk stops at one, so that threads get whole chunks.
    const lastBoundary = first + size - ((first + size) % chunk);
    this.next = isCut && lastBoundary > first ? lastBoundary : first + size;
    return { first, end: this.next };
  }
}

/** The next multiple of the longest span, of a power of two of chunks, that has at most `most` members. */
function endOfSubtree(first: number, most: number, chunk: number): number {
  const span = chunk * 2 ** Math.floor(Math.log2(most / chunk));
  return span * (Math.floor(first / span) + 1);
}
