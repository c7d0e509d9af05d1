import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runStudy } from "../dist/index.js";
import { packagePath } from "../dist/node/package.js";
import { prepare } from "./holonom.js";
import { timed } from "./measure.js";

export const pendulums = (size) => ({
  model: "double-pendulum",
  vary: { angle1: { uniform: [0.5, 2] }, m2: { normal: { mean: 1, sd: 0.1 } } },
  design: { size },
  time: { end: 1 },
  outputs: { x: "x2", y: "y2", energy: "energy" },
});

const percent = (part, whole) => `${((100 * part) / whole).toFixed(1)}%`;

/** What the main thread's phases add to a whole run, written to disk. */
async function phases(out, members) {
  const { timings } = (await runStudy(pendulums(members), { backend: "cpu", out, force: true })).run;
  const { sample, write, analyse, audit, solve, total } = timings;
  // The kernel runs through all four phases, but shares its cores with them, so its time is taken as `solve` alone.
  return {
    members,
    ...timings,
    "analysis and report add": percent(analyse, total - analyse),
    "the audit adds": percent(audit, total - audit),
    "the host adds to the kernel": percent(sample + write + analyse, solve),
  };
}

async function twoThreadsOverOne() {
  const solvers = [];
  for (const threads of [1, 2]) solvers.push(await prepare(pendulums(2 ** 17), { backend: "cpu", threads }));
  const [one, two] = await timed(solvers.map(({ solve }) => solve));
  for (const solver of solvers) await solver.close();
  return one.seconds / two.seconds;
}

async function smallCommand(folder) {
  const study = { model: "pendulum", vary: { L: { linspace: [0.5, 2, 1000] } }, time: { end: 2 } };
  writeFileSync(join(folder, "small.json"), JSON.stringify(study));
  const command = [packagePath("dist/cli/main.js"), "run", "small.json", "--backend", "cpu", "--force"];
  const [{ seconds }] = await timed([
    () => execFileSync(process.execPath, command, { cwd: folder, stdio: "pipe" }),
  ]);
  return seconds;
}

export async function overhead() {
  const folder = mkdtempSync(join(tmpdir(), "holonom-"));
  try {
    console.log("Double pendulums on the CPU, in seconds");
    for (const members of [2 ** 20, 2 ** 21]) console.table(await phases(join(folder, "large"), members));
    console.log(`Two threads over one: ${(await twoThreadsOverOne()).toFixed(2)}`);
    console.log(`1,000 pendulums, from command to tables: ${(await smallCommand(folder)).toFixed(2)} s`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
