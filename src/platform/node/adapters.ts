import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { promisify } from "node:util";
import type { AdapterChoice, AdapterSearch } from "../../study/platform.js";
import { openRoute, ROUTES, type Route } from "./dawn.js";
import { packagePath } from "./package.js";
import type { FoundAdapter } from "./probe.js";

const PROBE_TIMEOUT_MS = 30_000;
const GPU_DEVICE_FILES = [
  "/dev/dri",
  "/dev/nvidiactl",
  "/dev/dxg",
  "/dev/mali0",
  "/dev/nvgpu",
  "/dev/kgsl-3d0",
];

interface Reply<T> {
  readonly answer?: T;
  /** Why there is none: Dawn is not installed, cannot load, or crashed. */
  readonly problem?: string;
}

const probed = new Map<Route, Promise<Reply<FoundAdapter[]>>>();

async function probe<T>(route: Route, ...question: string[]): Promise<Reply<T>> {
  try {
    const args = [packagePath("dist/platform/node/probe.js"), route, ...question];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: PROBE_TIMEOUT_MS });
    return JSON.parse(stdout.slice(stdout.lastIndexOf("\n")));
  } catch (error) {
    const { killed, signal, stderr = "" } = error as { killed?: boolean; signal?: string; stderr?: string };
    if (killed) return { problem: `the driver did not answer in ${PROBE_TIMEOUT_MS / 1000} s` };
    return {
      problem: `the driver crashed with ${signal ?? (stderr.trim().split("\n").at(-1) || "no message")}`,
    };
  }
}

export async function findAdapters(hardwareOnly: boolean): Promise<AdapterSearch> {
  // With no device file there is no GPU, and no need to wait for Dawn to say so.
  if (hardwareOnly && process.platform === "linux" && !GPU_DEVICE_FILES.some((path) => existsSync(path)))
    return { adapters: [] };
  for (const route of ROUTES) if (!probed.has(route)) probed.set(route, probe(route, "describe"));
  const adapters: AdapterChoice[] = [];
  let problem: string | undefined;
  for (const route of ROUTES) {
    const reply = await probed.get(route);
    if (route === "native") problem = reply?.problem?.replace(/\s+/g, " ").trim();
    // OpenGL ES reaches the same GPUs as Vulkan does, under other names.
    const hasHardware = adapters.some(({ device }) => !device.software);
    for (const { device, name, copies } of reply?.answer ?? []) {
      if (hardwareOnly && device.software) continue;
      if (adapters.some((other) => other.device.description === device.description)) continue;
      adapters.push({
        device,
        copies: hasHardware && !device.software ? 0 : copies,
        open: (precision, options) => openRoute(route, precision, { ...options, name }),
        selfTest: async () => (await probe<string>(route, "self-test", ...(name ? [name] : []))).answer,
      });
    }
  }
  adapters.sort((a, b) => Number(a.device.software) - Number(b.device.software));
  return { adapters, problem, assigned: assignedGpus(process.env) };
}

const ASSIGNMENTS = ["SLURM_STEP_GPUS", "SLURM_JOB_GPUS", "CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES"];

/** The GPUs that a scheduler has given this process. Neither Dawn nor Vulkan heeds these variables. */
export function assignedGpus(environment: NodeJS.ProcessEnv): AdapterSearch["assigned"] {
  const variable = ASSIGNMENTS.find((name) => /^(\d|GPU-|MIG-)/.test(environment[name] ?? ""));
  return variable ? { variable, count: (environment[variable] as string).split(",").length } : undefined;
}
