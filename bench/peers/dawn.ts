import { create, globals } from "webgpu";

Object.assign(globalThis, globals);
process.env.EGL_PLATFORM = "surfaceless";

/** Dawn lives only as long as its instance is referenced. */
export const instances: GPU[] = [];

/** The adapter that holonom describes so: a native one, or else one behind OpenGL ES. */
export async function findAdapter(description: string): Promise<GPUAdapter> {
  const routes: [string[], GPURequestAdapterOptions][] = [
    [[], { powerPreference: "high-performance" }],
    [["backend=opengles"], { featureLevel: "compatibility" }],
  ];
  for (const [flags, options] of routes) {
    const instance = create(flags);
    instances.push(instance);
    const adapter = await instance.requestAdapter(options);
    if (
      adapter &&
      [adapter.info.device, adapter.info.description].every((part) => description.includes(part))
    )
      return adapter;
  }
  throw new Error(`Dawn does not offer ${description}.`);
}
