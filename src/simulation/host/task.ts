import type { Batch, BatchResult } from "../../backends/batch.js";
import type { OpenLibrary } from "../../backends/cpu/execute.js";
import { execute } from "../../backends/cpu/execute.js";
import type { CpuTask } from "../../backends/cpu/task.js";
import type { ReplayJob } from "./ring.js";

export interface ReplayBatch extends Batch {
  readonly replay?: ReplayJob;
}

/** Runs a batch on the current thread. The linear solvers are loaded only for a batch that needs them. */
export async function runTask(task: CpuTask, openLibrary?: OpenLibrary): Promise<BatchResult> {
  const { replay }: ReplayBatch = task.batch;
  const source = replay && (await import("./step-source.js")).hostStepSource(replay);
  const { stride, results, records } = execute(task, openLibrary, source);
  return { stride, results: results.slice(), records: records.slice() };
}
