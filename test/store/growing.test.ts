// Runs whose size is not settled at the start: those that stop by themselves, and those that are extended.
import { join } from "node:path";
import { expect, test } from "vitest";
import { formulas, UNIT } from "../analysis/helpers.js";
import { folderWith } from "../support/cli.js";
import { contentOf, TROUBLED } from "../support/folders.js";
import { runInto, stopAfter } from "./runs.js";

const sized = (study, size) => ({ ...study, design: { ...study.design, size } });
const FREE = { batchSize: undefined };

test.each([
  ["a Sobol design", { ...TROUBLED, design: {}, spec: { y_end: { max: 2 } } }, 1000, 20_000],
  ["a random design with keep", { ...TROUBLED, design: { type: "random" }, keep: 300 }, 200, 40_000],
  ["Saltelli's design", TROUBLED, 64, 256],
  [
    "Morris's design with keep",
    { ...TROUBLED, design: { type: "morris", drop_failed: true }, keep: 20 },
    30,
    100,
  ],
])(
  "%s that is extended equals a fresh run, and solves only the new members",
  async (_, study, size, larger) => {
    const [fresh, out] = [folderWith(), folderWith()];
    await runInto(fresh, FREE, sized(study, larger));
    const { run: first } = await runInto(out, FREE, sized(study, size));
    const before = contentOf(out);
    await expect(runInto(out, FREE, sized(study, larger))).rejects.toThrow(/already holds results/);
    await expect(runInto(out, { resume: true }, sized(study, size / 2))).rejects.toThrow(
      /differs in "design"/,
    );

    await stopAfter(first.members + 1, out, sized(study, larger), { resume: true });
    expect(contentOf(out).tables).toEqual(before.tables);
    const done = [];
    await runInto(
      out,
      { ...FREE, resume: true, onProgress: (progress) => done.push(progress.done) },
      sized(study, larger),
    );
    expect(done[0]).toBe(first.members + 50);
    expect(contentOf(out)).toEqual(contentOf(fresh));
  },
);

test.each([{ type: "latin-hypercube" }, { replicates: 2 }])(
  "a design with %j is not extended",
  async (design) => {
    const [out, study] = [folderWith(), formulas({ a: UNIT }, { f: "a" }, design)];
    await runInto(out, {}, sized(study, 8));
    await expect(runInto(out, { resume: true }, sized(study, 16))).rejects.toThrow(
      /has other members, so it cannot be extended/,
    );
  },
);

test("where a run stops depends only on the study, and it has the answers of a run of that size", async () => {
  const until = { output: "fails", relative: 0.2 };
  const study = { ...formulas({ a: UNIT, b: UNIT }, { fails: "a + b < 0.08" }, { until }), keep: 10 };
  const folder = folderWith();
  const [first, second, small, fixed] = ["first", "second", "small", "fixed"].map((name) =>
    join(folder, name),
  );
  const { run } = await runInto(first, FREE, study);
  const [{ mean, mean_low, mean_high }] = run.statistics;
  expect([mean_low < 0.0032, 0.0032 < mean_high, mean_high - mean <= 0.2 * mean, run.warnings]).toEqual([
    true,
    true,
    true,
    [],
  ]);
  expect(run.members).toBeLessThan(2 ** 17);

  await stopAfter(3000, second, study, { batchSize: 700 });
  await runInto(second, { resume: true, batchSize: 5000 }, study);
  expect(contentOf(second)).toEqual(contentOf(first));
  const { run: same } = await runInto(fixed, FREE, { ...study, design: { size: run.members } });
  expect([same.statistics, same.contributors, same.audit]).toEqual([
    run.statistics,
    run.contributors,
    run.audit,
  ]);

  expect((await runInto(small, FREE, sized(study, 2048))).run.warnings).toEqual([
    expect.stringMatching(/reached design.size.*times as wide.*--resume/),
  ]);
  await runInto(small, { ...FREE, resume: true }, study);
  expect(contentOf(small)).toEqual(contentOf(first));
  await expect(runInto(folderWith(), { shard: { index: 0, count: 2 } }, study)).rejects.toThrow(
    /design.until: A shard cannot know/,
  );
});
