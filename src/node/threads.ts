import { setMaxListeners } from "node:events";
import { availableParallelism, cpus } from "node:os";
import { pathToFileURL } from "node:url";
import { setFlagsFromString } from "node:v8";
import Tinypool from "tinypool";
import type { WorkerPool } from "../backends/wasm/backend.js";
import { packagePath } from "./package.js";

// Node 20 has fused multiply-adds for WebAssembly only behind a flag. Later versions need none.
if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--experimental-wasm-relaxed-simd");

export function describeCpu(threads: number = availableParallelism()): string {
  return `${cpus()[0]?.model.trim() || "CPU"}, ${threads} ${threads === 1 ? "thread" : "threads"}`;
}

export function startThreads(threads: number = availableParallelism()): WorkerPool {
  const pool = new Tinypool({
    filename: pathToFileURL(packagePath("dist/node/worker.js")).href,
    // The caller's flags, such as --input-type, may not suit a worker.
    execArgv: [],
    minThreads: threads,
    maxThreads: threads,
    // A second task waits at each thread, which then never idles while the main one writes.
    concurrentTasksPerWorker: 2,
  });
  return {
    threads,
    description: describeCpu(threads),
    run: (task, signal) =>
      new Promise((resolve, reject) => {
        // Closing the pool ends the task itself.
        const abandon = (): void => reject(signal?.reason);
        if (signal) setMaxListeners(0, signal);
        signal?.addEventListener("abort", abandon);
        pool
          .run(task)
          .then(resolve, reject)
          .finally(() => signal?.removeEventListener("abort", abandon));
      }),
    close: () => pool.destroy(),
  };
}
