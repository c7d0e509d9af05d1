import { setMaxListeners } from "node:events";
import { availableParallelism, cpus } from "node:os";
import { pathToFileURL } from "node:url";
import { setFlagsFromString } from "node:v8";
import Tinypool from "tinypool";
import type { WorkerPool } from "../../backends/cpu/pool.js";
import { packagePath } from "./package.js";

// Node 20 has fused multiply-adds for WebAssembly only behind a flag. Later versions need none.
if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--experimental-wasm-relaxed-simd");

export function describeCpu(threads: number = availableParallelism()): string {
  return `${cpus()[0]?.model.trim() || "CPU"}, ${threads} ${threads === 1 ? "thread" : "threads"}`;
}

export function startThreads(threads: number = availableParallelism()): WorkerPool {
  const pool = new Tinypool({
    filename: pathToFileURL(packagePath("dist/worker/worker.js")).href,
    // The caller's flags, such as --input-type, may not suit a worker.
    execArgv: [],
    minThreads: threads,
    maxThreads: threads,
    // A second task waits at each thread, which then never idles while the main one writes.
    concurrentTasksPerWorker: 2,
  });
  // Tinypool does not notice a thread that exits, and would wait for it for ever.
  const ended = new AbortController();
  setMaxListeners(0, ended.signal);
  pool.on("error", (error) => ended.abort(error));
  for (const thread of pool.threads) thread.on("exit", () => ended.abort(new Error("it ended unexpectedly")));

  return {
    threads,
    description: describeCpu(threads),
    run: (task, signal, moved = []) =>
      new Promise((resolve, reject) => {
        const signals = signal ? [signal, ended.signal] : [ended.signal];
        for (const each of signals) each.throwIfAborted();
        // Closing the pool ends the task itself.
        const abandon = (): void => reject(signal?.reason ?? ended.signal.reason);
        if (signal) setMaxListeners(0, signal);
        for (const each of signals) each.addEventListener("abort", abandon);
        pool
          .run(task, { transferList: [...moved] })
          .then(resolve, reject)
          .finally(() => {
            for (const each of signals) each.removeEventListener("abort", abandon);
          });
      }),
    async close() {
      const wasBroken = ended.signal.aborted;
      ended.abort(new Error("The threads were closed."));
      const destroyed = pool.destroy().catch(() => {});
      if (!wasBroken) await destroyed;
    },
  };
}
