// Kills at any moment, from the start of the process to the last rename. HOLONOM_KILLS sets how many.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../support/cli.js";
import { contentOf, TROUBLED } from "../support/folders.js";
import { nextMember, startHolonom, until } from "./processes.js";

const KILLS = Number(process.env.HOLONOM_KILLS ?? 20);
const DESIGNS = {
  plain: { size: 2 ** 17 },
  Saltelli: { ...TROUBLED.design, size: 2 ** 15 },
  sharded: { size: 2 ** 17 },
};
const CASES = Object.keys(DESIGNS).flatMap((kind) => [undefined, 100].map((keep) => ({ kind, keep })));

const studyOf = ({ kind, keep }) =>
  JSON.stringify({ ...TROUBLED, design: DESIGNS[kind], solver: { method: "rk4", step: 0.005 }, keep });
const run = (out, ...options) => [
  "run",
  "s.json",
  "--backend",
  "cpu",
  "--cpu-code",
  "wasm",
  "--threads",
  "1",
  "--resume",
  "--out",
  out,
  ...options,
];
const MERGE = ["merge", "out/shards/0", "out/shards/1", "--out", "out", "--resume"];
const SHARDED = [...[0, 1].map((k) => run(`out/shards/${k}`, "--shard", `${k}/2`)), MERGE];

test.for(CASES.map((each, k) => ({ ...each, seed: k, kills: Math.floor((KILLS + k) / CASES.length) })))(
  "a $kind run with keep: $keep, killed $kills times, gives the tables of an unbroken one",
  { timeout: 30_000 * KILLS },
  async ({ seed, kills, ...which }) => {
    const folder = folderWith({ "s.json": studyOf(which) });
    const started = performance.now();
    expect(await startHolonom(folder, run("whole")).ended).toMatchObject({ status: 0 });
    const duration = performance.now() - started;
    const commands = which.kind === "sharded" ? SHARDED : [run("out")];
    const moments = fc.sample(fc.noBias(fc.nat(999)), { seed, numRuns: 100 * kills });

    for (let left = kills; left > 0; rmSync(join(folder, "out"), { recursive: true })) {
      for (const [k, args] of commands.entries()) {
        // Each command gets its share of the kills, and then runs to its end.
        for (let own = Math.min(4, Math.ceil(left / (commands.length - k))); ; own--, left--) {
          const { child, ended } = startHolonom(folder, args);
          if (own > 0)
            void sleep((moments.pop() / 1000) * duration * (commands.length > 1 ? 0.5 : 1)).then(() =>
              child.kill("SIGKILL"),
            );
          const { signal, status, stderr } = await ended;
          if (signal) continue;
          expect(status, stderr).toBe(0);
          break;
        }
      }
      expect(contentOf(join(folder, "out"))).toEqual(contentOf(join(folder, "whole")));
    }
  },
);

test("a merge that is killed goes on from its last batch", async () => {
  const folder = folderWith({ "s.json": JSON.stringify({ ...TROUBLED, design: { size: 2 ** 15 } }) });
  for (const args of [...SHARDED.slice(0, 2), run("whole")])
    expect(await startHolonom(folder, [...args, "--batch-size", "40"]).ended).toMatchObject({ status: 0 });
  const out = join(folder, "out");
  const { child, ended } = startHolonom(folder, MERGE.slice(0, -1));
  await until(() => nextMember(out) > 0);
  child.kill("SIGKILL");
  expect(await ended).toMatchObject({ signal: "SIGKILL" });
  const copied = nextMember(out);
  const { status, stderr } = await startHolonom(folder, MERGE.slice(0, -1)).ended;
  expect([status, stderr]).toEqual([0, expect.stringContaining(` ${copied.toLocaleString("en")}/32,768`)]);
  expect(contentOf(out)).toEqual(contentOf(join(folder, "whole")));
});
