import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { checksumAfter } from "../../src/store/checksum.js";
import { exportResults } from "../../src/store/export.js";
import { mergeShards } from "../../src/store/merge.js";
import { rebuildReport } from "../../src/store/rebuild-report.js";
import { folderWith } from "../support/cli.js";
import { onEveryDevice } from "../support/devices.js";
import { contentOf, TROUBLED } from "../support/folders.js";
import { expectNear, ode, rowsOf, run } from "../support/run.js";
import { runInto, sharded, stopAfter } from "./runs.js";

const failed = ({ status }) => status !== "ok";
const reportAt = (path) => readFileSync(path, "utf8").replace(/\d threads?/, "");

/** Several chunks of members, of which about one in fifty blows up. */
const large = (design, rest) => ({
  model: ode({ y: 1 }, { y: "p*y^2" }, { p: 0, q: 0 }),
  vary: { p: { uniform: [-1, 1.04] }, q: { normal: { mean: 1e6, sd: 1 } } },
  design,
  time: { end: 1 },
  solver: { rtol: 1e-3, max_steps: 40, fallback: "none" },
  outputs: { y_end: "y", sum: "q + p", high: "p > 0.5" },
  audit: 4,
  ...rest,
});

onEveryDevice((device) => {
  test.each([0, 7, 200, 1000])(
    "keep: %d leaves the first members and as many failed ones, and changes no answer",
    async (keep) => {
      const study = { ...TROUBLED, solver: { ...TROUBLED.solver, fallback: "auto" } };
      const [all, some] = await Promise.all([
        run(study, device),
        run({ ...study, keep }, device, { batchSize: 33 }),
      ]);
      const wanted = [
        ...all.members.slice(0, keep),
        ...all.members.slice(keep).filter(failed).slice(0, keep),
      ];
      expect(all.members.slice(7).filter(failed).length).toBeGreaterThan(7);
      expect(some.members).toEqual(wanted);
      expect(some.rows).toEqual(all.rows.filter((row) => wanted.some(({ member }) => member === row.member)));
      expect(rowsOf(some.tables.sensitivity)).toEqual(rowsOf(all.tables.sensitivity));
      for (const key of ["members", "statuses", "statistics", "audit", "warnings"])
        expect(some.run[key]).toEqual(all.run[key]);
    },
  );
});

test("a member of a convergence study that fails at one level keeps them all", async () => {
  const study = {
    model: ode({ y: 1 }, { y: "-k*y^3" }, { k: 1 }),
    vary: { k: { values: [1, 2, 100, 3, 101, 102] } },
    time: { end: 2 },
    outputs: { y: "y" },
    convergence: { methods: ["euler"], steps: [0.1, 0.001] },
  };
  const [all, some] = await Promise.all([run(study), run({ ...study, keep: 2 })]);
  expect(some.members.map(({ member, status }) => `${member} ${status}`).slice(3)).toEqual([
    "1 ok",
    "2 diverged",
    "2 ok",
    "4 diverged",
    "4 ok",
  ]);
  expect(rowsOf(some.tables.reference).map(({ member }) => member)).toEqual([0, 1, 2, 4]);
  expect(some.run.convergence).toEqual(all.run.convergence);
});

test.each([
  ["a plain design", large({ size: 150_000 }, { record: { times: [0.5], members: 40_000 } })],
  ["replicates", large({ type: "latin-hypercube", size: 9000, replicates: 5 })],
  [
    "Saltelli's",
    large(
      { type: "saltelli", size: 12_000, second_order: true, drop_failed: true },
      { record: { times: [0.5] } },
    ),
  ],
  ["Morris's", large({ type: "morris", size: 15_000, drop_failed: true })],
])("%s gives the same bits with any batches, threads, shards or stops", async (_, base) => {
  const study = { ...base, keep: 300 };
  const { folder, shards, out, whole } = await sharded(study, 3, { batchSize: undefined, threads: 2 });
  await mergeShards(shards, { out }, nodePlatform);
  expect(contentOf(out)).toEqual(whole);
  expect(whole.tables.find(({ name }) => name === "members.arrow").rows).toBeGreaterThanOrEqual(300);

  const resumed = join(folder, "resumed");
  await stopAfter(20_000, resumed, study, { batchSize: 7001 });
  const done = [];
  await runInto(
    resumed,
    { resume: true, batchSize: 20_000, onProgress: (progress) => done.push(progress.done) },
    study,
  );
  expect(done[0]).toBe(21_003);
  expect(contentOf(resumed)).toMatchObject({ ...whole, run: { ...whole.run, device: { backend: "cpu" } } });

  const everyRow = join(folder, "every-row");
  const { run: full } = await runInto(everyRow, { batchSize: undefined }, base);
  expect([full.statistics, full.sensitivity, full.audit]).toEqual([
    whole.run.statistics,
    whole.run.sensitivity,
    whole.run.audit,
  ]);
  const report = reportAt(join(out, "report.html"));
  for (const each of [out, resumed, everyRow])
    expect(reportAt(await rebuildReport(each)) === report).toBe(true);
});

test("merged sums give the closed forms, whatever the offset", async () => {
  const study = (design) => ({
    model: ode({ y: 0 }, { y: 0 }, { a: 0, b: 0 }),
    vary: { a: { uniform: [0, 1] }, b: { uniform: [0, 1] } },
    design,
    time: { end: 0 },
    outputs: { f: "1e6 + a*b" },
    keep: 0,
  });
  // Var(ab) = 7/144, of which each factor gives 3/144 alone.
  const { run: sobol } = await run(study({ type: "saltelli", size: 2 ** 15, second_order: true }));
  expectNear(
    sobol.sensitivity.map(({ value }) => value),
    [3 / 7, 3 / 7, 4 / 7, 4 / 7, 1 / 7],
    1e-4,
  );
  expectNear([sobol.statistics[0].mean, sobol.statistics[0].sd], [1e6 + 0.25, Math.sqrt(7) / 12], 1e-5);
  // An effect of a is 3/4 of b, which is one of 1/8, 3/8, 5/8 and 7/8.
  const { run: morris } = await run(study({ type: "morris", size: 40_000, levels: 4 }));
  const [mean, sd] = [3 / 8, 0.75 * Math.sqrt(5 / 64)];
  expectNear(
    morris.sensitivity.map(({ value }) => value),
    [mean, mean, sd, sd],
    4e-3,
  );
});

test("shards of a table with keep merge without the table, and the result can be exported", async () => {
  const file = join(folderWith({ "p.csv": "p\n0.1\n0.2\n0.3\n9\n8\n0.4\n" }), "p.csv");
  const study = { model: TROUBLED.model, design: { file }, time: { end: 1 }, outputs: { y: "y" }, keep: 1 };
  const { shards, out, whole } = await sharded(study, 3);
  renameSync(file, `${file}.moved`);
  await mergeShards(shards, { out }, nodePlatform);
  expect(contentOf(out)).toEqual(whole);
  await exportResults(out, "csv");
  expect(readFileSync(join(out, "members.csv"), "utf8").match(/^\d+,[\d.]+/gm)).toEqual(["0,0.1", "3,9.0"]);
});

test("a merge takes its answers from the summaries, and refuses one that is damaged, missing or another's", async () => {
  const { shards, out } = await sharded({ ...TROUBLED, keep: 0 }, 2);
  const [first, second] = shards.map((shard) => join(shard, "summary.cbor"));
  const bytes = readFileSync(second);
  const merge = () => mergeShards(shards, { out }, nodePlatform);
  writeFileSync(second, readFileSync(first));
  await expect(merge()).rejects.toThrow(/s1.summary.cbor is not from this shard/);
  writeFileSync(
    second,
    bytes.map((byte, i) => (i === bytes.length >> 1 ? byte ^ 1 : byte)),
  );
  await expect(merge()).rejects.toThrow(/s1.summary.cbor is damaged/);
  rmSync(second);
  await expect(merge()).rejects.toThrow(/s1.summary.cbor is missing/);
  writeFileSync(second, bytes);
  expect((await merge()).statistics[0].count).toBeGreaterThan(50);
  await exportResults(out, "parquet");
});

test("a run whose checkpoint is damaged starts again, and leaves nothing of it", async () => {
  const [study, whole, out] = [{ ...TROUBLED, keep: 5 }, folderWith(), folderWith()];
  await runInto(whole, {}, study);
  await stopAfter(100, out, study);
  expect(readdirSync(out)).toContain("holonom.checkpoint");
  writeFileSync(join(out, "holonom.checkpoint"), "");
  const done = [];
  await runInto(out, { resume: true, onProgress: (progress) => done.push(progress.done) }, study);
  expect([done[0], contentOf(out)]).toEqual([0, contentOf(whole)]);
});

test("checksums that threads found join into that of the bytes", () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 1 }),
      fc.uint8Array({ minLength: 1, maxLength: 70_000, size: "max" }),
      (head, tail) => {
        const known = new Map([[tail.buffer, crc32(tail)]]);
        const wanted = crc32(Buffer.concat([head, tail]));
        expect(checksumAfter(crc32(head), tail.fill(0), known)).toBe(wanted);
      },
    ),
    { seed: 1, numRuns: 20 },
  );
});
