// Folders and shards that release 0.1.0 wrote. Their studies are beside them.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parquetReadObjects } from "hyparquet";
import { expect, test } from "vitest";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { exportResults } from "../../src/store/export.js";
import { mergeShards } from "../../src/store/merge.js";
import { rebuildReport } from "../../src/store/rebuild-report.js";
import { StoredResults } from "../../src/store/stored-results.js";
import { folderWith, holonom } from "../support/cli.js";
import { expectNear, pick, rowsOf } from "../support/run.js";
import { RELEASE } from "./expected.js";
import { namesIn, tablesIn } from "./frozen.js";

const STORED = join(RELEASE, "stored");
const STUDIES = namesIn(STORED, ".yaml");
const SHARDS = ["shard-2", "shard-0", "shard-1"];
const column = (rows, name) => rows.map((row) => row[name]);

/** Tests work on a copy, so that nothing writes to the fixtures. */
function copyOf(name) {
  const folder = folderWith();
  cpSync(join(STORED, name), folder, { recursive: true });
  return folder;
}

/** run.json and the rows of every table, as this version reads them. */
async function opened(folder) {
  const stored = await StoredResults.open(folder);
  const content = { run: stored.run };
  for await (const batch of stored.batches())
    for (const [name, rows] of Object.entries(batch))
      content[name] = [...(content[name] ?? []), ...rowsOf(rows)];
  for (const [name, { rows }] of Object.entries(await stored.findings())) content[name] = rows;
  return content;
}
const whole = (name) => opened(join(STORED, name, "whole"));

test.each(STUDIES)("%s opens whole, and can be reported and exported", async (name) => {
  const folder = copyOf(`${name}/whole`);
  const { run, ...tables } = await opened(folder);
  const written = Object.entries(tablesIn(folder));
  expect(tables).toEqual(Object.fromEntries(written.map(([key, table]) => [key, rowsOf(table)])));

  const report = readFileSync(await rebuildReport(folder), "utf8");
  for (const output of Object.keys(run.study.outputs)) expect(report).toContain(output);
  for (const format of ["csv", "parquet"]) await exportResults(folder, format);
  for (const [key, table] of written) {
    expect(
      readFileSync(join(folder, `${key}.csv`), "utf8")
        .trim()
        .split("\n"),
    ).toHaveLength(table.numRows + 1);
    const file = new Uint8Array(readFileSync(join(folder, `${key}.parquet`))).buffer;
    expect(await parquetReadObjects({ file })).toEqual(table.toArray().map((row) => row.toJSON()));
  }
});

test("the Saltelli study has the values and indices of a + b t", async () => {
  const { members, trajectories, sensitivity } = await whole("saltelli");
  expect(members).toHaveLength(32 * 6);
  expectNear(
    [column(members, "y_end"), column(trajectories, "y")],
    [2, 1].map((t) => members.map(({ a, b }) => a + b * t)),
    1e-12,
  );
  // S1, ST and S2, at the end and at t = 1. There are only 32 base samples.
  expectNear(column(sensitivity, "value"), [0.2, 0.8, 0.2, 0.8, 0, 0.5, 0.5, 0.5, 0.5, 0], 0.15);
});

test("the Morris study has the values and effects of 4a − 8b", async () => {
  const { members, sensitivity } = await whole("morris");
  expect(members).toHaveLength(10 * 4);
  expectNear(
    column(members, "y_end"),
    members.map(({ a, b }) => 4 * a - 8 * b),
    1e-12,
  );
  expectNear(column(sensitivity, "value"), [3, 6, 0, 0, 0, 0], 1e-12);
});

test("the convergence study has the errors of Euler's and Heun's methods on a decay", async () => {
  const { members, reference, convergence } = await whole("convergence");
  const rates = [0.5, 1, 2];
  const levels = [0, 1 / 2].flatMap((second) =>
    [8, 16].map((steps) => (k) => (1 - k / steps + second * (k / steps) ** 2) ** steps),
  );
  expectNear(
    column(members, "y_end"),
    rates.map((k) => levels.map((solution) => solution(k))),
    1e-14,
  );
  expectNear(
    column(reference, "square"),
    rates.map((k) => Math.exp(-2 * k)),
    1e-11,
  );
  expectNear(
    column(
      convergence.filter(({ output }) => output === "y_end"),
      "error_max",
    ),
    levels.map((solution) => Math.max(...rates.map((k) => Math.abs(solution(k) - Math.exp(-k))))),
    1e-14,
  );
});

/** A warning's first sentence and the names that it quotes. Its advice may be reworded. */
const factsOf = (warning) => [warning.split(/\. |: it /)[0], warning.match(/"\w+"/g)];

async function expectMerged(folder) {
  const [{ run, ...tables }, { run: wanted, ...rest }] = await Promise.all(
    ["merged", "whole"].map((name) => opened(join(folder, name))),
  );
  const counts = ["format", "study", "members", "statuses", "solvers"];
  expect(pick(run, counts)).toEqual(pick(wanted, counts));
  expect(run.warnings.map(factsOf)).toEqual(wanted.warnings.map(factsOf));
  // The analyses are this version's, which may add columns and round differently.
  // The release's intervals took the points of a Sobol design for independent ones.
  const reworked = ["sobol", "saltelli"].includes(run.study.design.type)
    ? ["mean_low", "mean_high", "low", "high", "_note"]
    : [];
  const near = (value) => (typeof value === "number" ? expect.closeTo(value, 10) : value);
  for (const [name, rows] of Object.entries(rest)) {
    if ("member" in rows[0]) expect(tables[name], name).toEqual(rows);
    else
      expect(tables[name], name).toMatchObject(
        rows.map((row) =>
          Object.fromEntries(
            Object.entries(row)
              .filter(([key]) => !reworked.includes(key))
              .map(([key, value]) => [key, near(value)]),
          ),
        ),
      );
  }
  return run;
}

const merge = (folder, platform, onProgress) =>
  mergeShards(
    SHARDS.map((name) => join(folder, name)),
    { out: join(folder, "merged"), onProgress },
    platform,
  );

test.each(STUDIES)("a later version merges the shards of %s into the unsharded run", async (name) => {
  const folder = copyOf(name);
  const progress = [];
  await merge(folder, { ...nodePlatform, version: "99.0.0" }, (state) => progress.push(state));
  const { version, members, statuses } = await expectMerged(folder);
  const { ok, stopped, ...failures } = statuses;
  const failed = Object.values(failures).reduce((sum, count) => sum + count, 0);
  expect(version).toBe("0.1.0");
  expect(progress.at(-1)).toEqual({ done: members, failed, total: members });
});

test("the commands merge, report and export shards with failed members", async () => {
  const folder = copyOf("failures");
  for (const args of [
    ["merge", ...SHARDS, "--out", "merged"],
    ["report", "merged"],
    ["export", "merged", "--format", "csv"],
  ]) {
    const { status, stderr } = holonom(folder, ...args);
    expect(status, stderr).toBe(0);
  }
  // Half of the rods cannot reach, and a third of the other members run out of fuel.
  expect((await expectMerged(folder)).statuses).toEqual({
    ok: 9,
    stopped: 3,
    not_assembled: 18,
    diverged: 6,
  });
});

test.each([
  [{ version: "0.2.0" }, /shard-1 does not belong with .*run by holonom 0\.2\.0, not 0\.1\.0/],
  [{ format: 99 }, /shard-1.* has format 99.*newer holonom/s],
])("a shard with %j is refused among the others", async (change, message) => {
  const folder = copyOf("morris");
  const path = join(folder, "shard-1/run.json");
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), ...change }));
  await expect(merge(folder, nodePlatform)).rejects.toThrow(message);
});
