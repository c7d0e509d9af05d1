import type { WorkerPool } from "../../backends/cpu/pool.js";
import { WORKER } from "./embedded.js";

export const describeCpu = (threads: number = navigator.hardwareConcurrency): string =>
  `WebAssembly, ${threads} ${threads === 1 ? "thread" : "threads"}`;

function ask<Result>(
  worker: Worker,
  ...[task, signal, moved = []]: Parameters<WorkerPool["run"]>
): Promise<Result> {
  const settled = new AbortController();
  return new Promise<Result>((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener("abort", () => reject(signal.reason), settled);
    worker.onmessage = ({ data }) => (data.result ? resolve(data.result) : reject(new Error(data.error)));
    worker.onerror = ({ message }) =>
      reject(new Error(`A Web Worker failed: ${message}. The page must allow workers from blob: addresses.`));
    worker.postMessage(task, [...moved]);
  }).finally(() => settled.abort());
}

export function startThreads(threads: number = navigator.hardwareConcurrency): WorkerPool {
  const script = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
  const workers = Array.from({ length: threads }, () => new Worker(script));
  const idle = [...workers];
  const waiting: ((worker: Worker) => void)[] = [];
  return {
    threads,
    description: describeCpu(threads),
    async run(...task) {
      const worker = idle.pop() ?? (await new Promise<Worker>((take) => waiting.push(take)));
      try {
        return await ask(worker, ...task);
      } finally {
        (waiting.shift() ?? ((free: Worker) => idle.push(free)))(worker);
      }
    },
    async close() {
      for (const worker of workers) worker.terminate();
      URL.revokeObjectURL(script);
    },
  };
}
