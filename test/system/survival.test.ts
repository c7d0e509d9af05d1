import { existsSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { folderWith, MAIN } from "../support/cli.js";
import { contentOf } from "../support/folders.js";
import { nextMember, slowStudy, start, startHolonom, until } from "./processes.js";

const RUN = ["run", "s.json", "--backend", "cpu", "--threads", "1", "--batch-size", "16"];
const run = (folder, out, ...options) => startHolonom(folder, [...RUN, "--out", out, ...options]);

async function expectUnbroken(folder) {
  const ends = await Promise.all([run(folder, "out", "--resume").ended, run(folder, "whole").ended]);
  expect(ends).toMatchObject([{ status: 0 }, { status: 0 }]);
  expect(contentOf(join(folder, "out"))).toEqual(contentOf(join(folder, "whole")));
}

test("twenty kills at random moments, each resumed, give the results of an unbroken run", async () => {
  const folder = folderWith({ "s.json": slowStudy(512) });
  const out = join(folder, "out");
  const moments = fc.sample(fc.noBias(fc.tuple(fc.nat(3), fc.nat(30))), { seed: 1, numRuns: 20 });
  for (const [batches, milliseconds] of moments) {
    const before = nextMember(out);
    const { child, ended } = run(folder, "out", "--resume");
    let started = false;
    child.stderr.once("data", () => (started = true));
    // After no batch, the kill meets the replay or the compiler.
    await until(() => started && nextMember(out) >= before + 16 * batches);
    await sleep(milliseconds);
    const written = nextMember(out);
    child.kill("SIGKILL");
    const { signal, stderr } = await ended;
    expect(signal).toBe("SIGKILL");
    if (before > 0) expect(stderr).toContain(`Resuming at member ${before.toLocaleString("en")}.`);
    expect(nextMember(out)).toBeGreaterThanOrEqual(written);
    expect(readdirSync(out).filter((name) => /\.(arrow|json|html)$/.test(name))).toEqual([]);
  }
  await expectUnbroken(folder);
});

test("Ctrl-C stops a run that would take days, and says how to go on", async () => {
  const folder = folderWith({ "s.json": slowStudy(2 ** 26) });
  const { child, ended } = run(folder, "out");
  await until(() => nextMember(join(folder, "out")) > 0);
  expect(await run(folder, "out", "--resume").ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`Another run is writing to out (process ${child.pid}`),
  });
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/Interrupted.*--resume/s) });
  expect(readdirSync(join(folder, "out"))).toEqual([
    "holonom.journal",
    "members.arrow.partial",
    "trajectories.arrow.partial",
  ]);
});

test("a file that cannot grow gives a clear error and a resumable folder", async () => {
  const folder = folderWith({ "s.json": slowStudy(256, 0.01) });
  const limited = ["-c", 'ulimit -f 40; exec "$@"', "bash", process.execPath, MAIN, ...RUN, "--out", "out"];
  const { status, stderr } = await start("bash", limited, { cwd: folder }).ended;
  expect(status).toBe(1);
  expect(stderr).toMatch(/error: Could not write out .*size limit.\n.*--resume.*\n$/);
  expect(nextMember(join(folder, "out"))).toBeGreaterThan(0);
  await expectUnbroken(folder);
});

test("another host's lock holds while it is touched, and no longer", async () => {
  const folder = folderWith({ "s.json": slowStudy(4, 0.01), "out/notes.txt": "" });
  const lock = join(folder, "out/holonom.lock");
  writeFileSync(lock, JSON.stringify({ host: "elsewhere", pid: 1 }));
  const heartbeat = setInterval(() => utimesSync(lock, new Date(), new Date()), 100);
  onTestFinished(() => clearInterval(heartbeat));
  expect(await run(folder, "out", "--resume").ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("on elsewhere"),
  });
  clearInterval(heartbeat);
  expect((await run(folder, "out", "--resume").ended).status).toBe(0);
  expect(existsSync(lock)).toBe(false);
});
