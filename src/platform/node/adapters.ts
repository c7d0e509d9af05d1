import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { promisify } from "node:util";
import type { Device } from "../../backends/backend.js";
import type { AdapterChoice } from "../../study/platform.js";
import { openRoute, ROUTES, type Route } from "./dawn.js";
import { packagePath } from "./package.js";

const PROBE_TIMEOUT_MS = 30_000;
const GPU_DEVICE_FILES = [
  "/dev/dri",
  "/dev/nvidiactl",
  "/dev/dxg",
  "/dev/mali0",
  "/dev/nvgpu",
  "/dev/kgsl-3d0",
];

const probed = new Map<Route, Promise<Device | undefined>>();

async function probe<T>(route: Route, question: "describe" | "self-test"): Promise<T | undefined> {
  try {
    const args = [packagePath("dist/platform/node/probe.js"), route, question];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: PROBE_TIMEOUT_MS });
    return JSON.parse(stdout.slice(stdout.lastIndexOf("\n"))) ?? undefined;
  } catch {
    // Dawn is not installed, cannot load, or crashed: there is no adapter this way.
    return undefined;
  }
}

/** Every WebGPU adapter, hardware first. */
export async function findAdapters(hardwareOnly: boolean): Promise<AdapterChoice[]> {
  // With no device file there is no GPU, and no need to wait for Dawn to say so.
  if (hardwareOnly && process.platform === "linux" && !GPU_DEVICE_FILES.some((path) => existsSync(path)))
    return [];
  for (const route of ROUTES) if (!probed.has(route)) probed.set(route, probe(route, "describe"));
  const choices: AdapterChoice[] = [];
  for (const route of ROUTES) {
    const device = await probed.get(route);
    if (!device || (hardwareOnly && device.software)) continue;
    if (choices.some((other) => other.device.description === device.description)) continue;
    choices.push({
      device,
      open: (precision, options) => openRoute(route, precision, options),
      selfTest: () => probe(route, "self-test"),
    });
  }
  return choices.sort((a, b) => Number(a.device.software) - Number(b.device.software));
}
