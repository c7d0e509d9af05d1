// What a container or a cluster allows this process. Node 20 heeds neither limit by itself.
import { readFileSync } from "node:fs";
import { posix } from "node:path";

type Read = (path: string) => string | undefined;

const readIfThere: Read = (path) => {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
};

const ancestors = (path: string): string[] =>
  path === "/" ? [path] : [path, ...ancestors(posix.dirname(path))];

/** The cores' worth of time that the control groups allow, which need not be whole. Infinite if they set no limit. */
export function cpuQuota(read = readIfThere): number {
  const groups = [...(read("/proc/self/cgroup") ?? "").matchAll(/^\d+:([^:]*):(\/.*)$/gm)];
  const quotas = groups.flatMap(([, controllers, path]) =>
    // Inside a container only the root may exist.
    ancestors(path).map((group) => {
      const inGroup = (folder: string, name: string): string =>
        read(posix.join("/sys/fs/cgroup", folder, group, name)) ?? "";
      if (controllers === "") return inGroup("", "cpu.max").split(" ");
      return controllers.split(",").includes("cpu")
        ? ["quota", "period"].map((part) => inGroup("cpu", `cpu.cfs_${part}_us`))
        : [];
    }),
  );
  return Math.min(
    ...quotas.map(([quota, period]) => Number(quota) / Number(period)).filter((cores) => cores > 0),
  );
}

/** In bytes, as `ulimit -v` sets it. */
export const addressSpaceLimit = (): number =>
  Number(
    /^Max address space\s+(\d+)/m.exec(readIfThere("/proc/self/limits") ?? "")?.[1] ??
      Number.POSITIVE_INFINITY,
  );

/** The flag of Node that makes WebAssembly check its bounds. */
export const NO_GUARD_REGIONS = "--disable-wasm-trap-handler";

/** Says what is needed, if the limit of addresses brought the error about. Any other is given back as it is. */
export function explainLimit(error: unknown): unknown {
  const limit = addressSpaceLimit();
  if (
    !Number.isFinite(limit) ||
    !/WebAssembly.*(Out of memory|Maximum memory|Unable to grow)/.test(String(error))
  )
    return error;
  const remedy = process.execArgv.includes(NO_GUARD_REGIONS)
    ? "Raise it, or record less."
    : `Start node with ${NO_GUARD_REGIONS}, or allow 10 GB for each thread and 10 GB more.`;
  const problem = `WebAssembly cannot get its memory within the limit of ${(limit / 1e9).toFixed(1)} GB of addresses (ulimit -v).`;
  return new Error(`${problem}\n  ${remedy}`, { cause: error });
}
