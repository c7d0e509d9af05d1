import Tinypool from "tinypool";
import type { BatchResult } from "../../backends/backend.js";
import type { CpuTask } from "../../backends/cpu/task.js";
import { runTask } from "../../simulation/host/task.js";
import { openLibrary } from "./native/library.js";

/** The entry point of a thread. Results are moved to the main thread, not copied. */
export default async function run(task: CpuTask): Promise<BatchResult> {
  const result = await runTask(task, openLibrary);
  const moved = {
    [Tinypool.transferableSymbol]: [result.results.buffer, result.records.buffer],
    [Tinypool.valueSymbol]: result,
  };
  return Tinypool.move(moved as never) as unknown as BatchResult;
}
