import { expect, test } from "vitest";
import { Place } from "../../src/input/place.js";
import { assignedGpus } from "../../src/platform/node/adapters.js";
import { openRoute, readShaderFiles } from "../../src/platform/node/dawn.js";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { assignmentWarnings, matchingAdapter } from "../../src/run/adapter.js";
import { chooseDevice } from "../../src/run/device.js";
import { execute } from "../../src/run/execute.js";
import { Stopwatch } from "../../src/run/stopwatch.js";
import { planStudy } from "../../src/study/plan.js";
import { gpus } from "../support/devices.js";
import { expectNear, ode } from "../support/run.js";

const listed = (description, copies = 1, software = false) => ({ device: { description, software }, copies });
const [large, small, emulated] = [
  listed("nvidia-geforce-rtx-4090"),
  listed("intel-uhd-770"),
  listed("llvmpipe", 1, true),
];

test("an adapter is picked by its number or by part of its description", () => {
  const search = { adapters: [large, small, emulated] };
  expect(
    [undefined, "1", "4090", "GeForce RTX", "77"].map((wanted) => matchingAdapter(search, wanted)),
  ).toEqual([large, small, large, large, small]);
  expect(() => matchingAdapter(search, "amd")).toThrow(/There are: 0: nvidia.*; 1: intel/);
  expect(() => matchingAdapter({ adapters: [], problem: "GLIBC_2.34 not found" })).toThrow(
    /could not be loaded: GLIBC_2.34 not found/,
  );
});

test.each([
  [
    { SLURM_JOB_GPUS: "2" },
    [listed("a100", 4)],
    /SLURM_JOB_GPUS assigns this job one GPU, but 4 are visible/,
  ],
  [{ CUDA_VISIBLE_DEVICES: "GPU-5a" }, [large, small], /one GPU, but 2 are visible/],
  [{ SLURM_STEP_GPUS: "0" }, [emulated], /only a software adapter/],
  [{ SLURM_JOB_GPUS: "2" }, [large, emulated], /^$/],
  [{ SLURM_JOB_GPUS: "0,1" }, [large, small], /^$/],
  [{ CUDA_VISIBLE_DEVICES: "NoDevFiles" }, [large, small], /^$/],
])("with %j a run says whether it may be on another's GPU", (environment, adapters, warning) => {
  expect(
    assignmentWarnings({ adapters, assigned: assignedGpus(environment) }, adapters[0], false).join(),
  ).toMatch(warning);
});

const files = readShaderFiles();
const TROUBLES = {
  "will not open": [() => openRoute("native", undefined, { name: "no such GPU" }), /no suitable|gone away/],
  "refuses a shader": [
    (precision) => openRoute(gpus[0].route, precision, { files: { ...files, f32: `${files.f32} nonsense` } }),
    /did not compile/,
  ],
  "fails its self-test": [
    (precision) =>
      openRoute(gpus[0].route, precision, {
        asHardware: true,
        files: { ...files, frame: files.frame.replace("< 0x7d800000u", "!= 0u") },
      }),
    /self-test/,
  ],
};

test.skipIf(!gpus[0].present).each(Object.entries(TROUBLES))(
  "under auto, a GPU that %s leaves the run to the CPU",
  async (_, [open, cause]) => {
    const data = {
      model: ode({ x: 1 }, { x: "-k*x" }, { k: 1 }),
      vary: { k: { values: [1, 2] } },
      time: { end: 1 },
      outputs: { x: "x" },
    };
    const plan = await planStudy({ data, place: new Place() }, nodePlatform);
    const adapter = { device: { backend: "gpu", description: "troubled", software: false }, copies: 1, open };
    const runOn = async (backend) => {
      const choice = await chooseDevice(
        plan,
        { backend, threads: 1 },
        { ...nodePlatform, findAdapters: async () => ({ adapters: [adapter] }) },
      );
      return (await execute(plan, choice, { version: "", stopwatch: new Stopwatch() })).run;
    };
    const run = await runOn("auto");
    expect(run).toMatchObject({
      solvers: { "tsit5/cpu/f64": 2 },
      device: { backend: "cpu", precision: "f64" },
    });
    expect(run.warnings).toEqual([
      expect.stringMatching(/The GPU could not run this study .* the CPU took over/),
    ]);
    expect(run.warnings[0]).toMatch(cause);
    expectNear([run.statistics[0].min, run.statistics[0].max], [Math.exp(-2), Math.exp(-1)], 1e-4);
    await expect(runOn("gpu")).rejects.toThrow(cause);
  },
);
