// Keeps the threads and the device fed, so that they work while the caller handles what is finished.

import { cellsIn } from "../../analysis/summary-tree.js";
import { sampleMembers } from "../../sampling/designs/members.js";
import type { Plan } from "../../study/plan.js";
import type { EngineCache } from "../engine-cache.js";
import type { Ensemble } from "../ensemble.js";
import type { Slice } from "../shard.js";
import type { StoppingRule } from "../stopping.js";
import type { Stopwatch } from "../stopwatch.js";
import { largeBuffersIn } from "./buffers.js";
import { TaskSchedule } from "./schedule.js";
import { TaskSolver } from "./solve-task.js";
import type { Finished, Job, Planned } from "./task.js";

export interface BatchOptions {
  readonly stopwatch: Stopwatch;
  readonly batchSize?: number;
  readonly signal?: AbortSignal;
}

export interface Work {
  readonly job: Omit<Job, "id" | "retried">;
  readonly slice: Slice;
  readonly chunkSize: number;
  /** How many more failed members may have rows. */
  room(): number;
  /** Whether the caller may still hold a task's rows once it has asked for the next. */
  readonly keepsRows: boolean;
  readonly stopping: StoppingRule | undefined;
}

/** The main thread samples so few members sooner than the others load the code for it. */
const FEW_MEMBERS = 2 ** 14;
/** Threads that sample for a GPU and decode for it, at most. */
const FEEDING_THREADS = 8;

let jobs = 0;

export async function* solveInOrder(
  { design, place }: Plan,
  ensemble: Ensemble,
  engineCache: EngineCache,
  { job, slice, chunkSize, room, stopping, keepsRows }: Work,
  { batchSize, signal, stopwatch }: BatchOptions,
): AsyncGenerator<Finished & Slice> {
  const abandon = new AbortController();
  const stop = signal ? AbortSignal.any([signal, abandon.signal]) : abandon.signal;
  const solver = new TaskSolver(
    { ...job, id: jobs++, retried: ensemble.fallback?.statuses ?? [] },
    ensemble,
    engineCache,
    stop,
  );
  const threads = (await engineCache.cpuBackend()).pool?.threads ?? 1;
  const tasksInFlight =
    ensemble.concurrency +
    (ensemble.offloading()?.kind === "device" ? Math.min(threads, FEEDING_THREADS) : 0);
  const schedule = new TaskSchedule(slice, {
    batchSize: ensemble.batchSize,
    wanted: batchSize,
    chunk: chunkSize,
    cells: (member) => cellsIn(job.subject, member, member + 1),
    tasksInFlight,
    nextBreak: (member) => stopping?.nextLook(member) ?? slice.end,
  });
  const samplesHere = design.spec.type === "table" || slice.end - slice.first <= FEW_MEMBERS;
  const planned = ({ first, end }: Slice): Planned => ({
    stage: "planned",
    first,
    count: end - first,
    parameters: samplesHere ? sampleMembers(design, first, end - first) : undefined,
  });

  async function solve(batches: readonly Slice[]): Promise<Finished & Slice> {
    const [{ first }, { end }] = [batches[0], batches[batches.length - 1]];
    const started = performance.now();
    const finished = await solver.solve(() => batches.map(planned), end - first, room());
    schedule.took(end - first, performance.now() - started);
    return { ...finished, first, end };
  }

  const inFlight: Promise<Finished & Slice>[] = [];
  const refill = (): void => {
    while (!schedule.isDone && inFlight.length < tasksInFlight) {
      const batches = schedule.nextTask();
      if (batches.some(({ first, end }) => first === end))
        throw place
          .at("record")
          .error("One member's records are more than the device can hold.", "Record fewer times or values.");
      const task = solve(batches);
      // A failure is raised when the task's turn comes.
      task.catch(() => {});
      inFlight.push(task);
    }
    stopwatch.lap("sample");
  };
  try {
    refill();
    for (let oldest = inFlight.shift(); oldest; oldest = inFlight.shift()) {
      const finished = await oldest;
      stop.throwIfAborted();
      stopwatch.lap("solve");
      refill();
      yield finished;
      if (!keepsRows) solver.spares.push(...largeBuffersIn(finished.rows));
    }
  } finally {
    abandon.abort();
    await Promise.allSettled(inFlight);
  }
}
