// V8 reserves 10 GB of addresses around each WebAssembly memory, in place of checking bounds. Under `ulimit -v` that fails, and
// it can be turned off only when Node starts.
import { fork } from "node:child_process";
import { NO_GUARD_REGIONS } from "../platform/node/quotas.js";

/** Of 64 kB. Each memory would otherwise reserve all the addresses that it can get. */
const pagesWithin = (limit: number): number => Math.min(2 ** 15, Math.floor(limit / 32 / 2 ** 16));

/** Runs this command again in a process that fits the limit, and ends as that one does. */
export function relaunch(limit: number): Promise<never> {
  const child = fork(process.argv[1], process.argv.slice(2), {
    execArgv: [...process.execArgv, NO_GUARD_REGIONS, `--wasm-max-mem-pages=${pagesWithin(limit)}`],
    // glibc reserves 64 MB for each of its arenas.
    env: { MALLOC_ARENA_MAX: "2", ...process.env },
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  return new Promise(() =>
    child.on("exit", (code, signal) => {
      if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
      else process.exit(code);
    }),
  );
}

/** A relaunched command must not outlive the one that was killed. */
export function endWithParent(): void {
  process.on("disconnect", () => process.kill(process.pid, "SIGKILL")).channel?.unref();
}
