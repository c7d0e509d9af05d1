// The command under the limits and faults that users' machines have.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { largestDifference } from "../../src/cli/device-test.js";
import { folderWith, holonom, MAIN, ROOT } from "../support/cli.js";
import { gpus } from "../support/devices.js";
import { contentOf } from "../support/folders.js";
import { nextMember, slowStudy, start, startHolonom, until } from "./processes.js";

const onLinux = test.skipIf(process.platform !== "linux");
const limited = (cwd, ...args) =>
  start("bash", ["-c", 'ulimit -v 4000000; exec "$@"', "bash", process.execPath, ...args], { cwd });

onLinux("under ulimit -v of 4 GB the command gives the same tables, and ends when it is killed", async () => {
  const folder = folderWith({ "s.json": slowStudy(2 ** 13, 0.01), "long.json": slowStudy(2 ** 26) });
  const run = ["run", "s.json", "--backend", "cpu", "--threads", "4"];
  expect(await limited(folder, MAIN, ...run, "--out", "limited").ended).toMatchObject({ status: 0 });
  expect(holonom(folder, ...run, "--out", "free").status).toBe(0);
  expect(contentOf(join(folder, "limited"))).toEqual(contentOf(join(folder, "free")));
  expect(await limited(folder, MAIN, "run", "none.json").ended).toMatchObject({ status: 2 });

  const { child, ended } = limited(folder, MAIN, "run", "long.json", "--out", "out", "--batch-size", "16");
  await until(() => nextMember(join(folder, "out")) > 0);
  child.kill("SIGKILL");
  // Its pipes close only once the process that it launched has ended too.
  expect(await ended).toMatchObject({ signal: "SIGKILL" });
});

onLinux("a program under that limit is told what it needs, and that serves", async () => {
  const program = `import { runStudy } from "${pathToFileURL(join(ROOT, "dist/index.js"))}";
    await runStudy({ model: "pendulum", time: { end: 1 } }, { threads: 1 }).then(({ run }) => console.log(run.statuses), (error) => console.log(error.message));`;
  const folder = folderWith({ "p.mjs": program });
  expect((await limited(folder, "p.mjs").ended).stdout).toMatch(
    /ulimit -v\).\n {2}Start node with --disable-wasm-trap-handler/,
  );
  expect((await limited(folder, "--disable-wasm-trap-handler", "p.mjs").ended).stdout).toBe("{ ok: 1 }\n");
});

test("when Dawn cannot load, the real reason is shown", async () => {
  const env = { ...process.env, NODE_OPTIONS: "--no-addons" };
  for (const args of [["devices"], ["run", join(ROOT, "studies/pendulum.yaml"), "--backend", "gpu"]])
    expect((await startHolonom(folderWith(), args, env).ended).stderr).toMatch(
      /WebGPU could not be loaded: .*addon/,
    );
});

test.skipIf(!gpus[1].present)(
  "every adapter of a driver is listed, and one can be picked by its number",
  () => {
    const folder = folderWith();
    const driver = ["/usr/lib/chromium", "/usr/lib/chromium-browser", "/opt/google/chrome"].find(existsSync);
    for (const name of ["libvk_swiftshader.so", "vk_swiftshader_icd.json"])
      cpSync(join(driver, name), join(folder, name));
    const env = {
      ...process.env,
      VK_ICD_FILENAMES: [driver, folder].map((at) => join(at, "vk_swiftshader_icd.json")).join(":"),
    };
    const command = (...args) =>
      spawnSync(process.execPath, [MAIN, ...args], { cwd: folder, env, encoding: "utf8" }).stdout;
    const [, number] = /(\d+) +google swiftshader.*the first of 2 with this name/.exec(command("devices"));
    const { device } = JSON.parse(
      command("run", join(ROOT, "studies/pendulum.yaml"), "--adapter", number, "--json"),
    );
    expect(device.description).toContain("swiftshader");
  },
);

test.skipIf(!gpus.every(({ present }) => present))(
  "devices --test passes every adapter, and gives their rates",
  () => {
    const { status, stdout } = holonom(folderWith(), "devices", "--test");
    expect([status, stdout.match(/\d× +passed$/gm).length]).toEqual([0, 6 * gpus.length]);
  },
);

test("that test sees a wrong value, a missing one and another status", () => {
  const columns = (status, x) =>
    new Map(
      Object.entries({ status: new Int8Array(512).fill(status, 511), x: new Float64Array(512).fill(x, 511) }),
    );
  const differences = [columns(0, 0.5), columns(0, Number.NaN), columns(4, 0)].map((found) =>
    largestDifference(found, columns(0, 0), ["x"]),
  );
  expect(differences).toEqual([0.5, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY]);
});
