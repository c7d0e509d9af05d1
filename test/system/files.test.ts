// The command on a file system that refuses what Windows refuses, and with a shell that expands nothing.
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { Lock } from "../../src/store/lock.js";
import { folderWith, MAIN } from "../support/cli.js";
import { contentOf } from "../support/folders.js";
import { nextMember, slowStudy, start, until } from "./processes.js";

const LAYER = new URL("windows-files.js", import.meta.url).href;
const command = (cwd, ...args) => start(process.execPath, ["--import", LAYER, MAIN, ...args], { cwd });
const RUN = ["run", "s.json", "--backend", "cpu", "--threads", "1", "--batch-size", "16"];
const succeeds = async ({ ended }) => expect(await ended).toMatchObject({ status: 0 });

test("a killed run resumes, and shards that a pattern names are merged", async () => {
  const folder = folderWith({ "s.json": slowStudy(128) });
  const first = command(folder, ...RUN, "--out", "out");
  await until(() => nextMember(join(folder, "out")) > 0);
  first.child.kill("SIGKILL");
  await first.ended;
  expect(await command(folder, ...RUN, "--out", "out", "--resume").ended).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("Resuming"),
  });

  await Promise.all(
    [0, 1].map((k) => succeeds(command(folder, ...RUN, "--shard", `${k}/2`, "--out", `parts (1)/${k}`))),
  );
  await succeeds(command(folder, "merge", "parts (1)/*", "--out", "merged"));
  expect(contentOf(join(folder, "merged"))).toEqual(contentOf(join(folder, "out")));
  expect((await command(folder, "merge", "none/*", "--out", "other").ended).stderr).toMatch(
    /no finished shard in none\/\*/,
  );
});

test("a table that another program has open is waited for, and then named, with nothing lost", async () => {
  const folder = folderWith({ "s.json": slowStudy(8, 0.01) });
  const [held, out] = [join(folder, "held"), join(folder, "out")];
  await succeeds(command(folder, ...RUN, "--out", "out"));
  const wanted = contentOf(out);

  writeFileSync(held, "members.arrow");
  expect(await command(folder, ...RUN, "--out", "out", "--force").ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /members.arrow \(EPERM\): another program .*\n {2}Close it there. .*--resume/,
    ),
  });
  const resumed = command(folder, ...RUN, "--out", "out", "--resume");
  await until(() => existsSync(join(out, "holonom.lock")));
  await sleep(300);
  rmSync(held);
  await succeeds(resumed);
  expect(contentOf(out)).toEqual(wanted);
});

test("a lock shows life while the main thread is busy", async () => {
  const folder = folderWith();
  const lock = await Lock.acquire(folder);
  const touched = () => statSync(join(folder, "holonom.lock")).mtimeMs;
  const [before, nothing] = [touched(), new Int32Array(new SharedArrayBuffer(4))];
  for (let waits = 0; waits < 600 && touched() === before; waits++) Atomics.wait(nothing, 0, 0, 50);
  expect(touched()).toBeGreaterThan(before);
  await lock.release();
  expect(readdirSync(folder)).toEqual([]);
});
