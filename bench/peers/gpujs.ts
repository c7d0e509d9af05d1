// Lorenz in gpu.js. Its WebGL modes need a browser or the native `gl` module, so it runs on WebGPU, through Dawn.
import { createRequire } from "node:module";
import { benchPath } from "../harness/files.js";
import { checkedOf } from "../harness/solver.js";
import { findAdapter } from "./dawn.js";
import { JOB, serve } from "./serve.js";

type Kernel = ((rhos: Float32Array) => Promise<Float32Array[]>) & { destroy(): void };

function lorenz(this: { thread: { x: number } }, rhos: Float32Array) {
  const rho = rhos[this.thread.x];
  const h = 0.001;
  const beta = 2.6666666666666665;
  let x = 1.0;
  let y = 0.0;
  let z = 0.0;
  for (let i = 0; i < 1000; i++) {
    const a1 = 10 * (y - x);
    const b1 = x * (rho - z) - y;
    const c1 = x * y - beta * z;
    const x2 = x + 0.5 * h * a1;
    const y2 = y + 0.5 * h * b1;
    const z2 = z + 0.5 * h * c1;
    const a2 = 10 * (y2 - x2);
    const b2 = x2 * (rho - z2) - y2;
    const c2 = x2 * y2 - beta * z2;
    const x3 = x + 0.5 * h * a2;
    const y3 = y + 0.5 * h * b2;
    const z3 = z + 0.5 * h * c2;
    const a3 = 10 * (y3 - x3);
    const b3 = x3 * (rho - z3) - y3;
    const c3 = x3 * y3 - beta * z3;
    const x4 = x + h * a3;
    const y4 = y + h * b3;
    const z4 = z + h * c3;
    x += (h / 6) * (a1 + 2 * (a2 + a3) + 10 * (y4 - x4));
    y += (h / 6) * (b1 + 2 * (b2 + b3) + x4 * (rho - z4) - y4);
    z += (h / 6) * (c1 + 2 * (c2 + c3) + x4 * y4 - beta * z4);
  }
  return [x, y, z];
}

const adapter = await findAdapter(JOB.adapter);
Object.defineProperty(globalThis, "navigator", { value: { gpu: { requestAdapter: async () => adapter } } });
const { GPU } = createRequire(benchPath("build/npm/"))("gpu.js");
const gpu = new GPU({ mode: "webgpu" });

await serve((members) => {
  const kernel: Kernel = gpu.createKernel(lorenz, { output: [members], precision: "single" });
  return {
    close: () => kernel.destroy(),
    async solve(rhos) {
      const rows = checkedOf(await kernel(rhos));
      return [0, 1, 2].map((k) => rows.map((row) => row[k]));
    },
  };
});
