import type { GpuOptions } from "../../backends/webgpu/backend.js";
import { describeAdapter, type GpuBackend, openGpuBackend } from "../../backends/webgpu/backend.js";
import { F32X2, type Precision } from "../../kernel/precision.js";
import type { AdapterSearch, Platform } from "../../study/platform.js";
import { MODELS, MODULES, SHADERS, VERSION } from "./embedded.js";
import { describeCpu, startThreads } from "./threads.js";

const requestAdapter = async (): Promise<GPUAdapter | null | undefined> =>
  navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });

/** An adapter gives only one device, so each opening asks anew. */
async function open(precision: Precision, options?: GpuOptions): Promise<GpuBackend> {
  const adapter = await requestAdapter();
  if (!adapter) throw new Error("The WebGPU adapter has gone away.");
  return openGpuBackend(adapter, SHADERS, precision, options);
}

async function selfTest(): Promise<string | undefined> {
  const backend = await open(F32X2).catch(() => undefined);
  await backend?.close();
  return backend?.form;
}

async function findAdapters(hardwareOnly: boolean): Promise<AdapterSearch> {
  const adapter = await requestAdapter();
  const device = adapter && describeAdapter(adapter);
  return {
    adapters: device && !(hardwareOnly && device.software) ? [{ device, copies: 1, open, selfTest }] : [],
  };
}

const files = new Map(Object.keys(MODELS).map((file) => [file.replace(/\.\w+$/, ""), file]));

export const browserPlatform: Platform = {
  version: VERSION,
  async readFile(path, from, place) {
    const name = from === undefined ? path : (URL.parse(path, new URL(from, location.href))?.href ?? path);
    const response = await fetch(name).catch(() => undefined);
    const base = from === undefined ? "the page" : "the file that names it";
    if (!response?.ok)
      throw place.error(`Cannot fetch ${name}.`, `Check the address, which is relative to ${base}.`);
    return { name, bytes: new Uint8Array(await response.arrayBuffer()) };
  },
  async importDefault(name) {
    if (Object.hasOwn(MODULES, name)) return MODULES[name];
    throw new Error("In a browser, import the module yourself and give the study its model.");
  },
  bundledModels: () => [...files.keys()],
  async readBundledModel(model) {
    const name = files.get(model) as string;
    return { name, bytes: new TextEncoder().encode(MODELS[name]) };
  },
  findAdapters,
  describeCpu,
  startThreads,
};
