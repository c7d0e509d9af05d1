import type { CommandModule } from "yargs";
import { EXIT } from "./exit.js";
import { aligned, deviceKind, print, warn } from "./format.js";

export const devices: CommandModule<object, { readonly test?: boolean }> = {
  command: "devices",
  describe: "List the devices that studies can run on",
  builder: {
    test: { type: "boolean", describe: "Run a short suite on every adapter, and compare it with the CPU" },
  },

  async handler({ test }) {
    const { nodePlatform } = await import("../platform/node/platform.js");
    const { loadingProblem } = await import("../run/adapter.js");
    const { adapters, problem } = await nodePlatform.findAdapters(false);
    const forms = await Promise.all(adapters.map(({ selfTest }) => selfTest()));
    const rows = adapters.map(({ device, copies }, i) => [
      "gpu",
      deviceKind(device),
      forms[i] ? `f32, f32x2 (${forms[i]} form)` : "f32 (f32x2 fails its self-test)",
      String(i),
      device.description + (copies > 1 ? ` (the first of ${copies} with this name)` : ""),
    ]);
    const automatic =
      adapters.find(({ device }) => !device.software)?.device.description ??
      `the CPU, since ${problem ? "WebGPU could not be loaded" : "there is no hardware GPU"}`;
    print(
      ...aligned([
        ["backend", "kind", "precision", "--adapter", "description"],
        ...rows,
        ["cpu", "WebAssembly SIMD", "f64", "", nodePlatform.describeCpu()],
      ]),
      "",
      `--backend auto takes ${automatic}.`,
    );
    if (problem) warn([loadingProblem(problem)]);
    if (test && !(await (await import("./device-test.js")).testAdapters(adapters)))
      process.exitCode = EXIT.other;
  },
};
