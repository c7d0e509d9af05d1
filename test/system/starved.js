// Runs a study on the adapter named, and caps the address space while its first large buffer is made.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { globals } from "webgpu";
import { runStudy } from "../../dist/index.js";

const limit = (bytes) => execFileSync("prlimit", [`--pid=${process.pid}`, `--as=${bytes}:`]);
const inUse = () => 1024 * Number(/VmSize:\s+(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);

const { prototype } = globals.GPUDevice;
const { createBuffer } = prototype;
prototype.createBuffer = function (descriptor) {
  if (descriptor.size < 9e7) return createBuffer.call(this, descriptor);
  prototype.createBuffer = createBuffer;
  limit(inUse() + 2e7);
  const buffer = this.createBuffer(descriptor);
  limit("unlimited");
  return buffer;
};

const study = {
  model: { kind: "ode", parameters: { k: 1 }, states: { x: 1 }, rates: { x: "-k*x" } },
  vary: { k: { linspace: [0, 2, 3000] } },
  time: { end: 1 },
  outputs: { x: "x" },
  record: { every: 0.001, values: Array.from({ length: 8 }, (_, i) => `${i + 1}*x`) },
};
const { run } = await runStudy(study, { adapter: process.argv[2], batchSize: 3000, onBatch() {} });
console.log(JSON.stringify(run));
