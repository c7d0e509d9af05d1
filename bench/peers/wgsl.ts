// Runs the hand-written Lorenz kernel.
import { readFileSync } from "node:fs";
import { benchPath } from "../harness/files.js";
import { checkedOf } from "../harness/solver.js";
import { findAdapter } from "./dawn.js";
import { JOB, serve } from "./serve.js";

const device = await (await findAdapter(JOB.adapter)).requestDevice();
const module = device.createShaderModule({ code: readFileSync(benchPath("peers/lorenz.wgsl"), "utf8") });
const pipeline = device.createComputePipeline({ layout: "auto", compute: { module } });

await serve((count) => {
  const usage = GPUBufferUsage;
  const rhos = device.createBuffer({ size: 4 * count, usage: usage.STORAGE | usage.COPY_DST });
  const results = device.createBuffer({ size: 12 * count, usage: usage.STORAGE | usage.COPY_SRC });
  const staging = device.createBuffer({ size: 12 * count, usage: usage.MAP_READ | usage.COPY_DST });
  const entries = [rhos, results].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const bindings = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });

  return {
    close() {
      for (const buffer of [rhos, results, staging]) buffer.destroy();
    },
    async solve(values) {
      device.queue.writeBuffer(rhos, 0, values);
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindings);
      pass.dispatchWorkgroups(Math.ceil(count / 64));
      pass.end();
      encoder.copyBufferToBuffer(results, 0, staging, 0, 12 * count);
      device.queue.submit([encoder.finish()]);
      await staging.mapAsync(GPUMapMode.READ);
      const all = new Float32Array(staging.getMappedRange().slice(0));
      staging.unmap();
      return [0, 1, 2].map((k) => checkedOf(all.subarray(k * count, (k + 1) * count)));
    },
  };
});
