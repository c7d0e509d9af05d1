// Against scripts that stand in for Slurm's commands, and answer as its manual says that those do.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, MAIN, ROOT } from "../support/cli.js";

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: these are shell scripts
function submit(environment, ...options) {
  const folder = folderWith({
    "bin/sbatch": '#!/bin/sh\necho "sbatch $* [$SBATCH_WAIT]" >> calls\necho "7${SBATCH_CLUSTERS:+;east}"',
    "bin/squeue":
      '#!/bin/sh\necho "squeue $* [$SQUEUE_STATES]" >> calls\n[ -z "$SBATCH_CLUSTERS" ] || echo "CLUSTER: east"',
  });
  for (const name of ["sbatch", "squeue"]) chmodSync(join(folder, "bin", name), 0o755);
  const env = { ...process.env, ...environment, PATH: `${join(folder, "bin")}:${process.env.PATH}` };
  const args = [MAIN, "submit", join(ROOT, "studies/pendulum.yaml"), "--shards", "2", "--", ...options];
  const ended = spawnSync(process.execPath, args, { cwd: folder, env, encoding: "utf8" });
  const calls = join(folder, "calls");
  return { ...ended, calls: existsSync(calls) ? readFileSync(calls, "utf8").trim().split("\n") : [] };
}

// biome-ignore-end lint/suspicious/noTemplateCurlyInString: these are shell scripts

test.each(["--cluster=x", "--quiet", "-vQ", "--arr=1"])("%s is refused, and nothing is queued", (option) => {
  expect(submit({}, option)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`${option} cannot be passed`),
    calls: [],
  });
});

test("the environment neither hides the jobs nor parts them", () => {
  const environment = { SBATCH_CLUSTERS: "east,west", SBATCH_WAIT: "1", SQUEUE_STATES: "R" };
  const { status, stdout, calls } = submit(
    environment,
    "--cluster-constraint=a",
    "--qos=low",
    "--wait-all-nodes=1",
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining("as job 7, and their merge")]);
  expect(calls).toEqual([
    expect.stringMatching(/^squeue .*--clusters=east,west .*\[\]$/),
    expect.stringMatching(/^sbatch .*--qos=low.*--array=0-1 .*\[\]$/),
    expect.stringMatching(/^sbatch .*afterany:7 --clusters=east /),
  ]);
});
