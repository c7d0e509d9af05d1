// The peers that solve Lorenz's equations on a WebGPU adapter.
import { fileURLToPath } from "node:url";
import { startDriver } from "../harness/driver.js";
import type { Side } from "../harness/solver.js";
import type { KernelJob } from "../peers/serve.js";
import { installGpuJs } from "./install.js";

function kernel(name: string, program: string, setUp: Side["setUp"], job: KernelJob): Side {
  const args = [fileURLToPath(new URL(`../peers/${program}`, import.meta.url)), JSON.stringify(job)];
  // One dispatch has at most 65,535 groups of 64.
  const mostMembers = 4_000_000;
  const open = () => startDriver(process.execPath, args);
  return { name, setUp, candidates: [{ label: "rk4", identity: [name, job], mostMembers, open }] };
}

export const handWritten = (job: KernelJob): Side => kernel("wgsl", "wgsl.js", () => "hand-written", job);
export const gpuJs = (job: KernelJob): Side => kernel("gpu.js", "gpujs.js", installGpuJs, job);
