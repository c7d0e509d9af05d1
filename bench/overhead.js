import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runStudy } from "../dist/index.js";

export const pendulums = (size) => ({
  model: "double-pendulum",
  vary: { angle1: { uniform: [0.5, 2] }, m2: { normal: { mean: 1, sd: 0.1 } } },
  design: { size },
  time: { end: 1 },
  outputs: { x: "x2", y: "y2", energy: "energy" },
});

/** What the main thread's phases add to a whole run, written to disk. */
export async function overhead() {
  const out = mkdtempSync(join(tmpdir(), "holonom-"));
  const { timings } = (await runStudy(pendulums(2 ** 20), { backend: "cpu", out })).run;
  rmSync(out, { recursive: true });
  console.log("2^20 double pendulums on the CPU, in seconds");
  console.table([
    {
      ...timings,
      "analysis and report add": `${Math.round((100 * timings.analyse) / (timings.total - timings.analyse))}%`,
    },
  ]);
}
