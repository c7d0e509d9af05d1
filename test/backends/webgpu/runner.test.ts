import { expect, onTestFinished, test, vi } from "vitest";
import { Place } from "../../../src/input/place.js";
import { F32 } from "../../../src/kernel/precision.js";
import { openRoute, readShaderFiles } from "../../../src/platform/node/dawn.js";
import { nodePlatform } from "../../../src/platform/node/platform.js";
import { loadEngine } from "../../../src/run/engine.js";
import { planStudy } from "../../../src/study/plan.js";
import { onEveryGpu } from "../../support/devices.js";
import { expectNear, ode } from "../../support/run.js";

const STUDY = {
  model: ode({ x: 1, v: 0 }, { x: "w*v", v: "-w*x" }, { w: 1 }),
  vary: { w: { log_uniform: [1, 300] } },
  time: { end: 1 },
  solver: { rtol: 1e-5, atol: 1e-5 },
  outputs: { x: "x" },
};
const COUNT = 3000;
const w = Float64Array.from({ length: COUNT }, (_, i) => 300 ** ((0.618034 * i) % 1));

/** Also gives the workgroups of each dispatch. */
async function solve(device, losses) {
  const { GPUComputePassEncoder } = (await import("webgpu")).globals;
  // This only watches: every call reaches Dawn.
  const dispatches = vi.spyOn(GPUComputePassEncoder.prototype, "dispatchWorkgroups");
  onTestFinished(() => vi.restoreAllMocks());
  dispatches.mockClear();
  const backend = await openRoute(device.route, F32, { losses });
  const { simulation } = await planStudy({ data: STUDY, place: new Place() }, nodePlatform);
  const outcome = await (await loadEngine(simulation, backend)).solve({
    count: COUNT,
    indices: w.map((_, i) => i),
    parameters: [w],
  });
  await backend.close();
  return { outcome, workgroups: dispatches.mock.calls.map(([count]) => count) };
}

onEveryGpu((device) => {
  test("members that still run are packed together, and no bit depends on how the work is divided", async () => {
    const whole = await solve(device, 0);
    expectNear([...whole.outcome.outputs[0]], [...w.map(Math.cos)], 2e-3);
    // The last dispatch is `finish`, for all of them.
    expect(whole.workgroups.at(-2)).toBeLessThan(whole.workgroups[0] / 3);

    const divided = await solve(device, 6);
    expect(divided.workgroups[0]).toBeLessThan(whole.workgroups[0] / 3);
    expect(divided.outcome).toEqual(whole.outcome);
  });

  test("the self-test of f32 passes, and catches a shader that takes an overflow for a number", async () => {
    const files = readShaderFiles();
    await (await openRoute(device.route, F32, { asHardware: true })).close();
    const frame = files.frame.replace("< 0x7d800000u", "!= 0x7d800000u");
    await expect(
      openRoute(device.route, F32, { asHardware: true, files: { ...files, frame } }),
    ).rejects.toThrow(/self-test of f32\./);
  });
});
