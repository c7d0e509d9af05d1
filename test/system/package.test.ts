import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../support/cli.js";
import { gpus } from "../support/devices.js";

const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--prefer-offline", "--no-audit", "--no-fund"], {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
  });

const PROGRAM = `import { type Model, runStudy } from "holonom";
const model: Model = { kind: "ode", states: { x: 1 }, rates: { x: "-x" } };
const { run, tables } = await runStudy({ model, time: { end: 1 }, outputs: { x: "x" } });
const count: number | undefined = run.statuses.ok;
console.log(count, tables.members.getChild("x")?.get(0).toFixed(4));
// @ts-expect-error: a study has an end
export const wrong = () => runStudy({ model, time: {} });
`;

function tarball() {
  const folder = folderWith();
  // The suite has built dist already, and other tests are reading it.
  return join(
    folder,
    npm(ROOT, "pack", "--ignore-scripts", "--pack-destination", folder).trim().split("\n").at(-1),
  );
}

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
  expect(JSON.parse(readFileSync(resolve(folder, schema), "utf8")).required).toEqual(["model", "time"]);

  const binaries = join(folder, "node_modules/webgpu/dist");
  expect(existsSync(binaries)).toBe(true);
  rmSync(binaries, { recursive: true });
  expect(solvers("auto")).toEqual({ "herk5/cpu/f64": 1024 });
  expect(command("run", "first.yaml", "--backend", "gpu")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no WebGPU adapter/),
  });
});
