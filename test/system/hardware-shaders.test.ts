// The shaders that a hardware GPU gets. A software adapter is otherwise given others for large models.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { initSync, WgslFrontend } from "web-naga";
import { pairs, single } from "../../src/backends/webgpu/dialect.js";
import { largestBatch, preferredBatch } from "../../src/backends/webgpu/dispatch-plan.js";
import { printWgsl } from "../../src/backends/webgpu/print.js";
import { footprintOf } from "../../src/backends/webgpu/runner.js";
import { Place } from "../../src/input/place.js";
import { compile } from "../../src/kernel/compile.js";
import { F32 } from "../../src/kernel/precision.js";
import { instructionsIn } from "../../src/kernel/program.js";
import { openRoute, readShaderFiles } from "../../src/platform/node/dawn.js";
import { nodePlatform, readStudyFile } from "../../src/platform/node/platform.js";
import { loadEngine } from "../../src/run/engine.js";
import { needsCompensation } from "../../src/run/single-precision.js";
import { integration } from "../../src/simulation/integration.js";
import { planStudy } from "../../src/study/plan.js";
import { ROOT } from "../support/cli.js";
import { cpu, gpus } from "../support/devices.js";
import { dispatchesOn, GPU_MODELS } from "../support/gpu-models.js";
import { expectNear } from "../support/run.js";

initSync({ module: readFileSync(join(ROOT, "node_modules/web-naga/web_naga_bg.wasm")) });

/** naga validates a module before it writes it out. */
const validate = (code) => WgslFrontend.new().parse(code).to_wgsl();

/** Against the limits that the WGSL specification promises. */
function expectWithinLimits(code, { words }) {
  const bytesOf = (text) =>
    [...text.matchAll(/\bvar(?:<private>)? \w+(?:: array<\w+, (\d+)>)?/g)].reduce(
      (sum, [, length = 1]) => sum + 4 * words * length,
      0,
    );
  expect(Math.max(...code.split(/^fn /m).map(bytesOf))).toBeLessThanOrEqual(8192);
  let [depth, deepest] = [0, 0];
  for (const [brace] of code.matchAll(/[{}]/g))
    deepest = Math.max(deepest, brace === "{" ? ++depth : --depth);
  expect(deepest).toBeLessThanOrEqual(127);
  expect(16 * Number(/UNIFORM_VECTORS = (\d+)/.exec(code)[1]) + 32).toBeLessThanOrEqual(16_384);
  expect(code.match(/var<storage/g).length).toBeLessThanOrEqual(8);
}

test("naga refuses a shader whose types do not fit", () => {
  expect(() => validate("fn f() -> f32 { return 1.0; }")).not.toThrow();
  expect(() => validate("fn f(x: u32) -> f32 { return x; }")).toThrow();
});

const files = readShaderFiles();

test.for(readdirSync(join(ROOT, "studies")).filter((name) => name.endsWith(".yaml")))(
  "the shaders of %s are valid, within WGSL's limits, and fill a desktop GPU",
  async (name, { skip }) => {
    const plan = await planStudy(await readStudyFile(join(ROOT, "studies", name), []), nodePlatform);
    const levels = plan.convergence?.levels ?? [plan.simulation];
    const solvers = [...new Map(levels.map((level) => [level.method, level])).values()].filter(
      ({ method }) => !method.cpuOnly,
    );
    skip(solvers.length === 0, "its method runs only on the CPU");
    for (const solver of solvers)
      for (const dialect of [single(files), pairs(files, "guarded")]) {
        const [simulation, { precision }] = [{ ...plan.simulation, ...solver }, dialect];
        const target = { precision, compensated: precision === F32 && needsCompensation(simulation) };
        const program = compile(integration(simulation, target).source, precision);
        const shaders = printWgsl(program, dialect);
        for (const code of Object.values(shaders.code)) {
          validate(code);
          expectWithinLimits(code, dialect);
        }
        // In a million members, few have records.
        const [gpu, footprint] = [GPU_MODELS.desktop, footprintOf(program, shaders, 0)];
        const count = preferredBatch(gpu.limits, footprint, false);
        const { members } = dispatchesOn(gpu, footprint.operationsPerPass, count, shaders).at(-1);
        expect(members / 64).toBeGreaterThanOrEqual(
          Math.min(500, largestBatch(gpu.limits, footprint) / 2 / 64),
        );
      }
  },
);

const fixed = { method: "herk4", step: 1 / 64 };
const LARGE = {
  "a chain": {
    model: "chain",
    parameters: { N: 8 },
    vary: { m: { values: [1] } },
    solver: fixed,
    outputs: { x: "tip_x", z: "tip_z" },
  },
  "a rod": {
    model: "roll-up",
    parameters: { N: 6 },
    solver: fixed,
    outputs: { x: "rod.end.x", z: "rod.end.z" },
  },
  "a robot": {
    model: {
      kind: "multibody",
      urdf: { file: join(ROOT, "studies/models/six-joint-arm.urdf") },
    },
    solver: fixed,
    outputs: { shoulder: "shoulder.angle", elbow: "elbow.angle" },
  },
};

test.skipIf(!gpus[1].present).each(Object.entries(LARGE))(
  "the loops over scratch memory of %s run on an adapter",
  async (_, study) => {
    const { simulation, design } = await planStudy(
      { data: { time: { end: 0.125 }, ...study }, place: new Place() },
      nodePlatform,
    );
    const members = {
      count: 1,
      indices: Float64Array.of(0),
      parameters: design.nominal.map((value) => Float64Array.of(value)),
    };
    const solve = async (backend) => {
      const load = (program) => {
        if (backend.precision === F32)
          expect(instructionsIn(program.advance.code).some(({ kind }) => kind === "repeat")).toBe(true);
        return backend.load(program);
      };
      return (await loadEngine(simulation, { ...backend, load, longestUnrolled: 0 }))
        .solve(members)
        .finally(() => backend.close());
    };
    const [found, wanted] = [
      await solve(await openRoute(gpus[1].route, F32, { asHardware: true })),
      await solve(await cpu.open()),
    ];
    expect([...found.status, ...wanted.status]).toEqual([1, 1]);
    expectNear(
      found.outputs.map(([value]) => value),
      wanted.outputs.map(([value]) => value),
      1e-4,
    );
  },
);
