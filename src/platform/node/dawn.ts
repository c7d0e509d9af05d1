// Ways of reaching a WebGPU adapter through Dawn, which is loaded only when one is wanted.

import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import type { GpuOptions } from "../../backends/webgpu/backend.js";
import { type GpuBackend, openGpuBackend } from "../../backends/webgpu/backend.js";
import { SHADER_FILES, type ShaderFiles } from "../../backends/webgpu/dialect.js";
import type { Precision } from "../../kernel/precision.js";
import { readPackageFile } from "./package.js";

export type Route = "native" | "opengles" | "swiftshader";

const SWIFTSHADER_MANIFESTS = [
  "/usr/lib/chromium",
  "/usr/lib/chromium-browser",
  "/usr/lib64/chromium-browser",
  "/opt/google/chrome",
].map((folder) => `${folder}/vk_swiftshader_icd.json`);

export const ROUTES: readonly Route[] =
  process.platform === "linux" ? ["native", "opengles", "swiftshader"] : ["native"];

export interface DawnAdapter {
  readonly adapter: GPUAdapter;
  /** Dawn lives as long as this is referenced, and must outlive the adapter's device. */
  readonly instance: GPU;
}

/** Drivers read their settings from the environment, which is put back afterwards. */
async function withEnvironment<T>(settings: Record<string, string>, action: () => Promise<T>): Promise<T> {
  const before = Object.keys(settings).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, settings);
  try {
    return await action();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

/** With `name`, the first native adapter whose name holds it. */
export async function requestAdapter(route: Route, name?: string): Promise<DawnAdapter | undefined> {
  const { create } = await import("webgpu");
  const request = async (
    flags: string[],
    options: GPURequestAdapterOptions,
  ): Promise<DawnAdapter | undefined> => {
    const instance = create(flags);
    const adapter = await instance.requestAdapter(options);
    return adapter ? { adapter, instance } : undefined;
  };
  if (route === "native")
    return request(name === undefined ? [] : [`adapter=${name}`], { powerPreference: "high-performance" });
  if (route === "opengles") {
    const settings = { EGL_PLATFORM: "surfaceless" };
    return withEnvironment(settings, () => request(["backend=opengles"], { featureLevel: "compatibility" }));
  }
  const manifest = SWIFTSHADER_MANIFESTS.find((path) => existsSync(path));
  if (!manifest) return undefined;
  // Without a runtime folder SwiftShader prints an error about Wayland, which it has no need of.
  const settings = { VK_ICD_FILENAMES: manifest, XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? tmpdir() };
  return withEnvironment(settings, () => request(["backend=vulkan"], {}));
}

/** The name of each native adapter. Dawn lists them only in its complaint about a name that none has. */
export async function nativeAdapterNames(): Promise<string[]> {
  const complaint = await requestAdapter("native", "\u0001").then(
    () => "",
    (error: Error) => error.message,
  );
  // One GPU can be reached through several back ends, of which Dawn takes the system's own.
  const own = { win32: "d3d12", darwin: "metal" }[process.platform as string] ?? "vulkan";
  const listed = [...complaint.matchAll(/backend: '(.*?)', name: '(.*)'/g)];
  return listed.filter(([, backend]) => backend === own).map(([, , name]) => name);
}

export const readShaderFiles = (): ShaderFiles =>
  Object.fromEntries(
    SHADER_FILES.map((name) => [name, readPackageFile(`shaders/${name}.wgsl`)]),
  ) as ShaderFiles;

/** Instances with an open device, which the garbage collector must leave alone. */
const inUse = new Set<GPU>();

export async function openRoute(
  route: Route,
  precision: Precision,
  {
    files = readShaderFiles(),
    name,
    ...options
  }: GpuOptions & { readonly files?: ShaderFiles; readonly name?: string } = {},
): Promise<GpuBackend> {
  const found = await requestAdapter(route, name);
  if (!found) throw new Error("The WebGPU adapter has gone away. Run again, or use --backend cpu.");
  inUse.add(found.instance);
  const backend = await openGpuBackend(found.adapter, files, precision, options);
  return { ...backend, close: () => backend.close().finally(() => inUse.delete(found.instance)) };
}
