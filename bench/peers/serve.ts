// The JavaScript end of harness/driver.ts, for kernels whose steps are built in.
import { createInterface } from "node:readline";
import type { Columns } from "../harness/solver.js";

export interface KernelJob {
  readonly adapter: string;
  readonly range: readonly [number, number];
}

interface Kernel {
  solve(values: Float32Array<ArrayBuffer>): Promise<Columns>;
  close(): void;
}

export const JOB: KernelJob = JSON.parse(process.argv[2]);

/** A kernel is made for each size of ensemble, and run once before it is timed. */
export async function serve(open: (members: number) => Kernel): Promise<never> {
  const [low, high] = JOB.range;
  let kernel: Kernel | undefined;
  let size = 0;
  const sweep = () => new Float32Array(size).map((_, i) => low + ((high - low) * i) / (size - 1));
  for await (const line of createInterface({ input: process.stdin })) {
    const members = Number.parseInt(line, 10);
    if (!kernel || members !== size) {
      kernel?.close();
      [kernel, size] = [open(members), members];
      await kernel.solve(sweep());
    }
    const started = performance.now();
    const columns = await kernel.solve(sweep());
    console.log(JSON.stringify({ seconds: (performance.now() - started) / 1000, columns }));
  }
  // An open device keeps the process alive.
  process.exit(0);
}
