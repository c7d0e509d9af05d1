import { describe } from "vitest";
import { openCpuBackend } from "../../src/backends/cpu/backend.js";
import { F32 } from "../../src/kernel/precision.js";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { available } from "./require.js";

const { adapters } = await nodePlatform.findAdapters(false);

export const cpu = {
  name: "cpu",
  present: true,
  single: false,
  options: { backend: "cpu", threads: 1 },
  open: async () => openCpuBackend(nodePlatform.startThreads(1)),
};

const software = ["llvmpipe", "swiftshader"].map((name) => {
  const adapter = adapters.find(({ device }) => device.description.toLowerCase().includes(name));
  return {
    name,
    present: available(adapter !== undefined, `the ${name} adapter`),
    single: true,
    options: { backend: "gpu", adapter: name },
    route: name === "llvmpipe" ? "opengles" : "swiftshader",
    open: () => adapter.open(F32),
  };
});

const hardware = adapters.flatMap((adapter, index) =>
  adapter.device.software
    ? []
    : {
        name: adapter.device.description,
        present: true,
        single: true,
        options: { backend: "gpu", adapter: String(index) },
        route: "native",
        open: () => adapter.open(F32),
      },
);

/** llvmpipe, SwiftShader, and every GPU that the machine has. */
export const gpus = [...software, ...hardware];

function onEach(devices, body) {
  for (const device of devices) describe.skipIf(!device.present)(`on ${device.name}`, () => body(device));
}

export const onEveryDevice = (body) => onEach([cpu, ...gpus], body);
export const onEveryGpu = (body) => onEach(gpus, body);
