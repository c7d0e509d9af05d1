import { join } from "node:path";
import { expect } from "vitest";
import { runStudy } from "../../src/index.js";
import { folderWith } from "../support/cli.js";
import { contentOf, TROUBLED } from "../support/folders.js";

const OPTIONS = { backend: "cpu", threads: 1, batchSize: 50 };
export const runInto = (out, options = {}, study = TROUBLED) =>
  runStudy(study, { ...OPTIONS, out, ...options });

export async function stopAfter(members, out, study = TROUBLED, options = {}) {
  const control = new AbortController();
  const onProgress = ({ done }) => done >= members && control.abort();
  await expect(runInto(out, { ...options, signal: control.signal, onProgress }, study)).rejects.toThrow(
    /abort/,
  );
}

export async function sharded(study, count, options = {}) {
  const folder = folderWith();
  const shards = Array.from({ length: count }, (_, index) => join(folder, `s${index}`));
  for (const [index, out] of shards.entries())
    await runInto(out, { ...options, shard: { index, count } }, study);
  await runInto(join(folder, "whole"), options, study);
  return { folder, shards, out: join(folder, "merged"), whole: contentOf(join(folder, "whole")) };
}
