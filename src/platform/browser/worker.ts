// The entry point of a Web Worker. It answers each task with its result or its error.

import type { CpuTask } from "../../backends/cpu/task.js";
import { runTask } from "../../simulation/host/task.js";

addEventListener("message", async ({ data: task }: MessageEvent<CpuTask>) => {
  try {
    const result = await runTask(task);
    postMessage({ result }, { transfer: [result.results.buffer, result.records.buffer] });
  } catch (error) {
    postMessage({ error: String(error) });
  }
});
