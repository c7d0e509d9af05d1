import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { exportResults } from "../../src/store/export.js";
import { mergeShards } from "../../src/store/merge.js";
import { folderWith } from "../support/cli.js";
import { contentOf, TROUBLED } from "../support/folders.js";

import { runInto, sharded, stopAfter } from "./runs.js";

test("a stopped run goes on from its last intact batch, to the results of an unbroken one", async () => {
  const [whole, out] = [folderWith(), folderWith()];
  const { run, tables } = await runInto(whole, { resume: true });
  expect(run.warnings.join()).toMatch(/ended as.*"root" is null/s);
  expect(run.audit.members).toBe(16);

  await stopAfter(200, out);
  expect(readdirSync(out).filter((name) => /\.(arrow|json)$/.test(name))).toEqual([]);
  await expect(runInto(out)).rejects.toThrow(/not finished.*--resume/s);
  await expect(runInto(out, { resume: true }, { ...TROUBLED, time: { end: 3 } })).rejects.toThrow(
    /differs in "time"/,
  );

  // What a power cut leaves: a batch that never reached the disk, and half a line of the journal.
  const partial = join(out, "members.arrow.partial");
  const bytes = readFileSync(partial);
  writeFileSync(partial, bytes.fill(0, bytes.length - 1000));
  appendFileSync(join(out, "holonom.journal"), '\n{"next":2');
  const done = [];
  await runInto(out, { resume: true, batchSize: 70, onProgress: (progress) => done.push(progress.done) });
  expect(done[0]).toBe(150);
  expect(contentOf(out)).toEqual(contentOf(whole));

  const again = await runInto(whole, { resume: true });
  expect(again.run).toEqual(run);
  expect(again.tables.statistics.toString()).toBe(tables.statistics.toString());

  // A kill between two renames.
  const names = readdirSync(out);
  for (const name of ["run.json", "statistics.arrow"])
    renameSync(join(out, name), join(out, `${name}.partial`));
  writeFileSync(join(out, "holonom.journal"), `\n{"fingerprint":""}\n${JSON.stringify({ whole: names })}`);
  await runInto(out, { resume: true });
  expect(contentOf(out)).toEqual(contentOf(whole));
});

test("a changed model file or parameter table is refused", async () => {
  const files = { "m.json": JSON.stringify(TROUBLED.model), "p.csv": "p\n0.1\n0.2\n" };
  const folder = folderWith(files);
  const study = { model: join(folder, "m.json"), design: { file: join(folder, "p.csv") }, time: { end: 1 } };
  const resume = () => runInto(join(folder, "out"), { resume: true }, study);
  await resume();
  writeFileSync(study.design.file, "p\n0.1\n0.3\n");
  await expect(resume()).rejects.toThrow(/parameter table .*p.csv differs/);
  writeFileSync(study.model, files["m.json"].replace("9*t", "8*t"));
  await expect(resume()).rejects.toThrow(/differs in "model"/);
});

test("two runs cannot write one folder, and force removes only what holonom wrote", async () => {
  const out = folderWith({ "reference.csv": "mine" });
  const study = { ...TROUBLED, design: { size: 2 }, audit: 0 };
  const onBatch = () =>
    expect(runInto(out, { force: true }, study)).rejects.toThrow(/Another run is writing/);
  await runInto(out, { onBatch }, study);
  for (const format of ["csv", "parquet"]) await exportResults(out, format);
  appendFileSync(join(out, "statistics.csv"), "my note");
  await runInto(out, { force: true }, study);
  expect(readdirSync(out).filter((name) => /csv|parquet/.test(name))).toEqual([
    "reference.csv",
    "statistics.csv",
  ]);

  const foreign = folderWith({ "report.html": "mine" });
  await expect(runInto(foreign, { force: true }, study)).rejects.toThrow(
    /report.html was not written by holonom/,
  );
  expect(readdirSync(foreign)).toEqual(["report.html"]);
});

test("merged shards equal a single run, and a wrong set of them is refused by name", async () => {
  const { folder, shards, out, whole } = await sharded(TROUBLED, 3);
  const [a, b, c, other] = [...shards, join(folder, "other")];
  await runInto(other, { shard: { index: 1, count: 3 } }, { ...TROUBLED, audit: 0 });
  for (const [paths, message] of [
    [[a, c], /Shard 1\/3 is missing/],
    [[a, b, c, b], /Shard 1\/3 is given twice/],
    [[other, a, c], /other does not belong with .*s0: the study differs in "audit"/],
    [[a, join(folder, "whole")], /whole holds a whole run/],
    [[a, b, join(folder, "none")], /2\/3 is missing.*no finished shard in .*none/],
  ])
    await expect(mergeShards(paths, { out }, nodePlatform)).rejects.toThrow(message);
  await expect(mergeShards(shards, { out: a, force: true }, nodePlatform)).rejects.toThrow(
    /is one of the shards/,
  );
  expect(existsSync(out)).toBe(false);

  await mergeShards([c, a, b], { out }, nodePlatform);
  expect(contentOf(out)).toEqual(whole);
  cpSync(join(b, "members.arrow"), join(c, "members.arrow"));
  await expect(mergeShards(shards, { out, force: true }, nodePlatform)).rejects.toThrow(/s2.* is not from/);
  expect(contentOf(out)).toEqual(whole);
});

test("a merge needs no parameter table, and takes empty shards and levels", async () => {
  const file = join(folderWith({ "p.csv": "p\n0.1\n0.2\n" }), "p.csv");
  const study = {
    model: TROUBLED.model,
    design: { file },
    time: { end: 1 },
    outputs: { y: "y" },
    convergence: { methods: ["heun"], steps: [0.1, 0.05] },
  };
  const { shards, out, whole } = await sharded(study, 3);
  renameSync(file, `${file}.moved`);
  await mergeShards(shards, { out }, nodePlatform);
  expect(contentOf(out)).toEqual(whole);
});
