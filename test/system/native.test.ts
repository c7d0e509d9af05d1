import { spawnSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { printC } from "../../src/backends/native/print.js";
import { compile } from "../../src/kernel/compile.js";
import { F64 } from "../../src/kernel/precision.js";
import { MOST_CACHE_BYTES } from "../../src/platform/node/native/cache.js";
import { nodePlatform, readStudyFile } from "../../src/platform/node/platform.js";
import { integration } from "../../src/simulation/integration.js";
import { planStudy } from "../../src/study/plan.js";
import { folderWith, ROOT } from "../support/cli.js";
import { hasClang, hasGcc, withEnvironment, withEveryCompiler } from "../support/compilers.js";
import { cpu } from "../support/devices.js";
import { contentOf, TROUBLED } from "../support/folders.js";
import { ode, run } from "../support/run.js";
import { chainModel } from "../support/time-stepping.js";
import { nextMember, slowStudy, startHolonom, until } from "./processes.js";

const bundled = async (name, rest = {}) => {
  const { data } = await readStudyFile(join(ROOT, "studies", `${name}.yaml`), []);
  return { ...data, design: { size: 41 }, ...rest };
};

const STUDIES = {
  "failures and records": () => TROUBLED,
  "fixed steps": () => ({ ...TROUBLED, solver: { method: "rk4", step: 0.01 } }),
  "uneven steps and a table": () => ({
    model: {
      ...ode({ x: 1, v: 0 }, { x: "v", v: "-w^2*law(x)" }, { w: 1 }),
      tables: {
        law: {
          points: [
            [-2, -3],
            [0, 0],
            [2, 1],
          ],
        },
      },
    },
    vary: { w: { log_uniform: [1, 300] } },
    design: { size: 333 },
    time: { end: 1 },
    outputs: { x: "x", low: { min: "x" }, first: { time_when: "x < 0" } },
  }),
  "an implicit method": () => bundled("circuit-tolerance"),
  "steps that the host supplies": () => bundled("transformer-load"),
  "stops and friction": () => ({
    model: chainModel([{ mass: 1, limits: [-1, 1], restitution: 0.5, friction: "f" }], {
      parameters: { f: 1 },
    }),
    vary: { f: { linspace: [0, 6, 37] } },
    time: { end: 2 },
    outputs: { angle: "j0.angle", held: "j0.limit_torque" },
  }),
};

async function expectSameBits(study) {
  const [wasm, native] = await Promise.all(
    ["wasm", "native"].map((cpuCode) => run(study, cpu, { cpuCode, batchSize: 333 })),
  );
  expect([wasm.run.device.code, native.run.device.code]).toEqual(["wasm", "native"]);
  expect(wasm.members.some(({ status }) => status === "ok")).toBe(true);
  expect([native.members, native.rows, native.run.warnings]).toEqual([
    wasm.members,
    wasm.rows,
    wasm.run.warnings,
  ]);
}

withEveryCompiler((CC) => {
  test.each(Object.keys(STUDIES))("a study with %s has the bits that WebAssembly gives", async (name) => {
    withEnvironment({ CC });
    await expectSameBits(await STUDIES[name]());
  });
});

test.skipIf(!hasGcc)("so has a kernel so large that its repeated code is in loops", async () => {
  withEnvironment({ CC: "gcc" });
  await expectSameBits({
    model: "chain",
    parameters: { N: 12 },
    vary: { g: { linspace: [1, 9, 11] } },
    time: { end: 0.1 },
    outputs: { e: "energy" },
  });
});

test.skipIf(!hasClang)("the header for NEON compiles for an ARM processor", async () => {
  const { simulation } = await planStudy(
    await readStudyFile(join(ROOT, "studies/quarter-car.yaml"), []),
    nodePlatform,
  );
  const program = compile(integration(simulation, { precision: F64, compensated: false }).source, F64, {
    fused: true,
  });
  const input = [
    ...["neon.h", "frame.h"].map((name) => readFileSync(join(ROOT, "native", name), "utf8")),
    printC(program, 1).text,
  ].join("\n");
  const flags = ["--target=aarch64-linux-gnu", "-ffreestanding", "-S", "-o", "-", "-x", "c", "-"];
  const { status, stdout } = spawnSync("clang", flags, { input, encoding: "utf8", maxBuffer: 2 ** 28 });
  expect([status, stdout.includes("fmla")]).toEqual([0, true]);
});

describe.skipIf(!hasGcc)("the command", () => {
  const RUN = ["run", "s.json", "--backend", "cpu", "--threads", "1", "--batch-size", "16"];
  const begin = (folder, out, env, ...options) =>
    startHolonom(folder, [...RUN, "--out", out, ...options], {
      ...process.env,
      CC: "gcc",
      XDG_CACHE_HOME: join(folder, "cache"),
      ...env,
    });
  const summary = (folder, out) => JSON.parse(readFileSync(join(folder, out, "run.json"), "utf8"));
  const cachedIn = (folder) =>
    existsSync(join(folder, "cache/holonom")) ? readdirSync(join(folder, "cache/holonom")) : [];
  const script = (folder, name, text) => {
    writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
    return join(folder, name);
  };

  test("moves to native code in mid-run, and kills during the build and after it resume to equal tables", async () => {
    const folder = folderWith({ "s.json": slowStudy(512, 4e-5) });
    const out = join(folder, "out");
    for (const isTime of [
      (names) => names.length > 0,
      (names) => names.some((name) => name.endsWith(".node")),
    ]) {
      const { child, ended } = begin(folder, "out", {}, "--resume");
      await until(() => isTime(cachedIn(folder)));
      const before = nextMember(out);
      if (cachedIn(folder).some((name) => name.endsWith(".node")))
        await until(() => nextMember(out) >= before + 64);
      child.kill("SIGKILL");
      expect((await ended).signal).toBe("SIGKILL");
    }
    const ends = await Promise.all([
      begin(folder, "out", {}, "--resume", "--cpu-code", "wasm").ended,
      begin(folder, "whole", {}, "--cpu-code", "wasm").ended,
    ]);
    expect(ends).toMatchObject([{ status: 0 }, { status: 0 }]);
    expect(["out", "whole"].map((name) => summary(folder, name).device.code)).toEqual(["native", "wasm"]);
    expect(contentOf(out)).toEqual(contentOf(join(folder, "whole")));
  });

  test.each([
    ["no compiler", () => ({ CC: "", PATH: "" }), /no C compiler was found/],
    [
      "a compiler that fails",
      (folder) => ({
        CC: script(
          folder,
          "cc",
          'case "$*" in *-dM*) exec gcc "$@";; esac; echo "fatal error: no room" >&2; exit 1',
        ),
      }),
      /failed \(fatal error: no room\)/,
    ],
    [
      "a compiler that writes no library",
      (folder) => ({ CC: script(folder, "cc", 'case "$*" in *-dM*) exec gcc "$@";; esac') }),
      /could not be loaded/,
    ],
    [
      "a home that cannot be written",
      (folder) => ({ XDG_CACHE_HOME: join(folder, "s.json") }),
      /cannot be written/,
    ],
    ["fast arithmetic", () => ({ CC: "gcc -ffast-math" }), /would change results/],
  ])(
    "with %s goes on in WebAssembly and says so once, unless native code was demanded",
    async (_, environment, reason) => {
      const folder = folderWith({ "s.json": slowStudy(256, 4e-5) });
      const env = environment(folder);
      const [auto, native] = await Promise.all([
        begin(folder, "out", env).ended,
        begin(folder, "other", env, "--cpu-code", "native").ended,
      ]);
      const { device, warnings } = summary(folder, "out");
      expect([auto.status, device.code]).toEqual([0, "wasm"]);
      expect(warnings.filter((text) => text.includes("WebAssembly"))).toEqual([
        expect.stringMatching(reason),
      ]);
      expect(native).toMatchObject({ status: 2, stderr: expect.stringMatching(reason) });
      expect(cachedIn(folder)).toEqual([]);
    },
  );

  test("builds a kernel once for each processor, and gives the compiler no text of the user's", async () => {
    const model = ode({ secret_state: 1 }, { secret_state: "-secret_rate*secret_state" }, { secret_rate: 1 });
    const study = {
      model,
      vary: { secret_rate: { values: [1, 2] } },
      time: { end: 1 },
      outputs: { secret_output: "secret_state" },
      audit: 0,
    };
    const folder = folderWith({ "s.json": JSON.stringify(study) });
    const CC = script(folder, "cc", `echo "$*" >> calls; tee -a sources | gcc "$@" $PROCESSOR`);
    const processors = ["", "", "-DANOTHER_PROCESSOR"];
    for (const PROCESSOR of processors)
      expect(
        (await begin(folder, "out", { CC, PROCESSOR }, "--force", "--cpu-code", "native").ended).status,
      ).toBe(0);
    const [calls, sources] = ["calls", "sources"].map((name) => readFileSync(join(folder, name), "utf8"));
    expect([calls.match(/-shared/g).length, cachedIn(folder).length]).toEqual([2, 2]);
    expect(sources).toContain("advance");
    expect(calls + sources).not.toContain("secret");
  });

  test("keeps its cache within bounds, and takes nothing from one that others can write to", async () => {
    const folder = folderWith({ "s.json": slowStudy(2, 0.1), "cache/holonom/notes.txt": "" });
    const old = ["a", "b", "c"].map((letter, age) => {
      const path = join(folder, "cache/holonom", `${letter.repeat(64)}.node`);
      writeFileSync(path, "");
      truncateSync(path, 0.4 * MOST_CACHE_BYTES);
      utimesSync(path, 1e9 - age, 1e9 - age);
      return path;
    });
    chmodSync(join(folder, "cache/holonom"), 0o700);
    expect((await begin(folder, "out", {}, "--cpu-code", "native").ended).status).toBe(0);
    expect([...old, join(folder, "cache/holonom/notes.txt")].map(existsSync)).toEqual([
      true,
      true,
      false,
      true,
    ]);
    chmodSync(join(folder, "cache/holonom"), 0o777);
    expect((await begin(folder, "other", {}, "--cpu-code", "native").ended).stderr).toMatch(
      /others can write/,
    );
  });
});
