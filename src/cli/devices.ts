import type { CommandModule } from "yargs";
import { aligned, deviceKind, print } from "./format.js";

export const devices: CommandModule = {
  command: "devices",
  describe: "List the devices that studies can run on",

  async handler() {
    const { nodePlatform } = await import("../node/platform.js");
    const adapters = (await nodePlatform.findAdapters(false)).map(({ device }) => device);
    const rows = adapters.map((device) => ["gpu", deviceKind(device), "f32", device.description]);
    const automatic =
      adapters.find(({ software }) => !software)?.description ?? "the CPU, since there is no hardware GPU";
    print(
      ...aligned([
        ["backend", "kind", "precision", "description"],
        ...rows,
        ["cpu", "WebAssembly SIMD", "f64", nodePlatform.describeCpu()],
      ]),
      "",
      `--backend auto takes ${automatic}.`,
    );
  },
};
