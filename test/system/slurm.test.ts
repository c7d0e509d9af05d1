import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/cli.js";
import { contentOf } from "../support/folders.js";
import { hasSlurm, startCluster } from "./cluster.js";
import { nextMember, slowStudy, startHolonom, until } from "./processes.js";

const STUDY = "it's a $(touch oops) study.json";
const OUT = "100%a `touch oops` 'out'";
const DESCRIPTION = `it's "$HOME"; touch oops`;
const OPTIONS = [
  "--backend",
  "cpu",
  "--threads",
  "1",
  "--batch-size",
  "16",
  "--set",
  `description=${DESCRIPTION}`,
];

test.skipIf(!hasSlurm)("four shards on Slurm, one killed and requeued, merge to a single run", async () => {
  const { env, slurm } = await startCluster();
  const folder = folderWith({ [STUDY]: slowStudy(256, 1e-4) });
  const out = join(folder, OUT);
  const submit = (...options) =>
    startHolonom(folder, ["submit", STUDY, "--shards", "4", "--out", OUT, ...OPTIONS, ...options], env).ended;
  const log = (index) => readFileSync(join(out, `slurm/shard-${index}.log`), "utf8");

  expect((await submit("--", "--partition=none")).stderr).toMatch(/sbatch failed.*partition/s);
  const { stdout } = await submit("--", "--comment", "two words");
  const [, job] = /shards 0-3 of 4 as job (\d+)/.exec(stdout);
  const task = `${job}_1`;
  const shard = join(out, "shards/1");
  await until(() => nextMember(shard) > 0);
  // Frozen first, so that it cannot finish before Slurm acts.
  const { pid } = JSON.parse(readFileSync(join(shard, "holonom.lock"), "utf8"));
  process.kill(pid, "SIGSTOP");
  expect(slurm("scontrol", "show", "job", task)).toContain("Comment=two words");
  slurm("scontrol", "requeue", task);
  process.kill(pid, "SIGKILL");
  await until(() => slurm("squeue", "-h", "-j", task, "-o", "%T") === "PENDING");
  slurm("scontrol", "update", `JobId=${task}`, "StartTime=now");

  expect(await submit("--wait")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("still in the queue"),
    stdout: expect.stringContaining("Sobol indices of y_end"),
  });
  expect(log(1)).toContain("Resuming at member");
  await startHolonom(folder, ["run", STUDY, "--out", "whole", ...OPTIONS]).ended;
  const whole = contentOf(join(folder, "whole"));
  expect(whole.run.study.description).toBe(DESCRIPTION);
  expect(contentOf(out)).toEqual(whole);

  expect((await submit()).stdout).toContain("finished already");
  expect(await submit("--set", "time.end=1")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"time"'),
  });

  for (const name of ["run.json", "shards/2"]) rmSync(join(out, name), { recursive: true });
  expect(await submit("--wait")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("shards 2 of 4"),
  });
  expect(contentOf(out)).toEqual(whole);
  expect([folder, out, join(out, "slurm")].filter((path) => existsSync(join(path, "oops")))).toEqual([]);
});
