import { setMaxListeners } from "node:events";
import { availableParallelism, cpus } from "node:os";
import { pathToFileURL } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Tinypool } from "tinypool";
import type { WorkerPool } from "../../backends/cpu/pool.js";
import { packagePath } from "./package.js";
import { addressSpaceLimit, cpuQuota } from "./quotas.js";

/** In bytes: the addresses that Node and the command take, and those of each further thread. */
const [OWN_ADDRESSES, THREAD_ADDRESSES] = [2.2e9, 0.3e9];

/** One for each core that the process may use, and that its addresses have room for. */
function threadCount(wanted?: number): number {
  const cores = Math.min(availableParallelism(), Math.ceil(cpuQuota()));
  return Math.max(
    1,
    Math.min(wanted ?? cores, Math.floor((addressSpaceLimit() - OWN_ADDRESSES) / THREAD_ADDRESSES)),
  );
}

export function describeCpu(wanted?: number): string {
  const threads = threadCount(wanted);
  return `${cpus()[0]?.model.trim() || "CPU"}, ${threads} ${threads === 1 ? "thread" : "threads"}`;
}

/** Threads that are running, and the signal that they have ended. */
interface Started {
  readonly threads: number;
  readonly pool: Tinypool;
  readonly ended: AbortController;
}

/** In milliseconds. New threads take a second of CPU time to warm up, so a run leaves its own to the next for so long. */
const KEPT_FOR = 5000;

let idle: (Started & { readonly timer: NodeJS.Timeout }) | undefined;

async function stop({ pool, ended }: Started): Promise<void> {
  const wasBroken = ended.signal.aborted;
  ended.abort(new Error("The threads were closed."));
  const destroyed = pool.destroy().catch(() => {});
  if (!wasBroken) await destroyed;
}

/** Gives the idle threads if they are whole and so many, and otherwise stops them. */
function takeIdle(threads?: number): Started | undefined {
  const found = idle;
  idle = undefined;
  clearTimeout(found?.timer);
  if (!found || (found.threads === threads && !found.ended.signal.aborted)) return found;
  void stop(found);
  return undefined;
}

function keepIdle(started: Started): void {
  takeIdle();
  idle = { ...started, timer: setTimeout(takeIdle, KEPT_FOR).unref() };
}

function start(threads: number): Started {
  const limit = addressSpaceLimit();
  const pool = new Tinypool({
    filename: pathToFileURL(packagePath("dist/worker/worker.js")).href,
    // The caller's flags, such as --input-type, may not suit a worker.
    execArgv: [],
    ...(Number.isFinite(limit) && { resourceLimits: { codeRangeSizeMb: 32 } }),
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

  return { threads, pool, ended };
}

/** Starts threads for a run that will soon begin. */
export function startThreadsAhead(wanted?: number): void {
  keepIdle(start(threadCount(wanted)));
}

export function startThreads(wanted?: number): WorkerPool {
  // Node 20 has fused multiply-adds for WebAssembly only behind a flag. Once that is set, a thread takes twice as long to start.
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--experimental-wasm-relaxed-simd");
  const threads = threadCount(wanted);
  const started = takeIdle(threads) ?? start(threads);
  const { pool, ended } = started;
  let [underWay, closed] = [0, false];
  return {
    threads,
    description: describeCpu(threads),
    run: (task, signal, moved = []) =>
      new Promise((resolve, reject) => {
        if (closed) throw new Error("The threads were closed.");
        const signals = signal ? [signal, ended.signal] : [ended.signal];
        for (const each of signals) each.throwIfAborted();
        // Closing the pool ends the task itself.
        const abandon = (): void => reject(signal?.reason ?? ended.signal.reason);
        if (signal) setMaxListeners(0, signal);
        for (const each of signals) each.addEventListener("abort", abandon);
        underWay++;
        const settling =
          <T>(settle: (value: T) => void) =>
          (value: T): void => {
            underWay--;
            for (const each of signals) each.removeEventListener("abort", abandon);
            settle(value);
          };
        pool.run(task, { transferList: [...moved] }).then(settling(resolve), settling(reject));
      }),
    async close() {
      if (closed) return;
      closed = true;
      if (underWay > 0 || ended.signal.aborted) return stop(started);
      keepIdle(started);
    },
  };
}
