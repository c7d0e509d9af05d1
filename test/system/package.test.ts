import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../support/cli.js";
import { gpus } from "../support/devices.js";
import { contentOf } from "../support/folders.js";

import { npm, tarball } from "../support/package.js";

const PROGRAM = `import { type Model, runStudy } from "holonom";
const model: Model = { kind: "ode", states: { x: 1 }, rates: { x: "-x" } };
const { run, tables } = await runStudy({ model, time: { end: 1 }, outputs: { x: "x" } });
const count: number | undefined = run.statuses.ok;
const mean: number | null = run.statistics[0].mean;
const passing: number | null | undefined = run.yield?.[0].yield ?? run.contributors?.[0]?.share;
export const uses = () => [mean, passing, runStudy({ model, vary: { a: { uniform: ["-pi", 1] }, "*": { tolerance: "5%" } } })];
console.log(count, tables.members.getChild("x")?.get(0).toFixed(4));
// @ts-expect-error: a study has an end
export const wrong = () => runStudy({ model, time: {} });
`;

test.for([
  ["npm pack", tarball],
  ["a git URL", () => `git+${pathToFileURL(ROOT).href}`],
])("installed from %s, the package works", ([, source], { skip }) => {
  skip(!gpus[0].present);
  const folder = folderWith({ "package.json": '{ "type": "module" }', "program.ts": PROGRAM });
  npm(folder, "install", source());
  const command = (...args) =>
    spawnSync(join(folder, "node_modules/.bin/holonom"), args, { cwd: folder, encoding: "utf8" });
  const solvers = (backend) => {
    const { status, stdout, stderr } = command(
      "run",
      "node_modules/holonom/studies/pendulum.yaml",
      "--backend",
      backend,
      "--json",
      "--force",
    );
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout).solvers;
  };
  expect([solvers("cpu"), solvers("gpu")]).toEqual([{ "herk5/cpu/f64": 1024 }, { "herk5/gpu/f32": 1024 }]);

  const compiled = spawnSync(
    join(ROOT, "node_modules/.bin/tsc"),
    ["program.ts", "--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck"],
    { cwd: folder, encoding: "utf8" },
  );
  expect([compiled.status, compiled.stdout]).toEqual([0, ""]);
  expect(execFileSync(process.execPath, ["program.js"], { cwd: folder, encoding: "utf8" })).toBe(
    "1 0.3679\n",
  );

  command("init", "first");
  const [, schema] = /\$schema=(.*)/.exec(readFileSync(join(folder, "first.yaml"), "utf8"));
  expect(JSON.parse(readFileSync(resolve(folder, schema), "utf8")).required).toEqual(["model"]);

  const binaries = join(folder, "node_modules/webgpu/dist");
  expect(existsSync(binaries)).toBe(true);
  rmSync(binaries, { recursive: true });
  expect(solvers("auto")).toEqual({ "herk5/cpu/f64": 1024 });
  expect(command("run", "first.yaml", "--backend", "gpu")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no WebGPU adapter/),
  });
});

test("the installed package runs its main job under Node 20, 22 and 24, to the same bits", () => {
  const folder = folderWith({ "package.json": "{}" });
  const releases = ["20.19.0", "22.23.3", "24.9.0"];
  const system =
    { win32: "win", darwin: process.arch === "arm64" ? "bin-darwin" : "darwin" }[process.platform] ??
    process.platform;
  npm(
    folder,
    "install",
    "--omit=optional",
    tarball(),
    ...releases.map((release) => `node-${release}@npm:node-${system}-${process.arch}@${release}`),
  );
  const tables = releases.map((release) => {
    const node = (...args) =>
      execFileSync(join(folder, `node_modules/node-${release}/bin/node`), args, {
        cwd: folder,
        encoding: "utf8",
        stdio: "pipe",
      });
    expect(node("--version")).toBe(`v${release}\n`);
    const study = "node_modules/holonom/studies/andrews-tolerance.yaml";
    const run = JSON.parse(
      node(
        "node_modules/holonom/dist/cli/main.js",
        "run",
        study,
        "--backend",
        "cpu",
        "--json",
        "--out",
        release,
      ),
    );
    expect(run).toMatchObject({ statuses: { ok: 16_384 }, warnings: [] });
    return contentOf(join(folder, release)).tables;
  });
  expect(tables.slice(1)).toEqual([tables[0], tables[0]]);
});
