import { describe, expect, test } from "vitest";
import { describeAdapter } from "../../../src/backends/webgpu/backend.js";
import {
  firstAllowance,
  largestBatch,
  nextAllowance,
  preferredBatch,
  slicePasses,
} from "../../../src/backends/webgpu/dispatch-plan.js";
import { dispatchesOn, GPU_MODELS } from "../../support/gpu-models.js";

/** A small ODE, a linkage, and a chain of fifty bodies in pairs of floats. */
const KERNELS = [
  { stateBytes: 80, hostBytes: 24, operationsPerPass: 500 },
  { stateBytes: 1200, hostBytes: 40, operationsPerPass: 80_000 },
  { stateBytes: 240_000, hostBytes: 80, operationsPerPass: 2e7 },
];

describe.each(Object.entries(GPU_MODELS))("on a GPU like an %s one", (_, gpu) => {
  test.each(KERNELS)(
    "a batch of $stateBytes bytes a member fits, and is as large as memory allows or fills the GPU",
    (kernel) => {
      const count = preferredBatch(gpu.limits, kernel, false);
      const room = Math.min(gpu.limits.maxBufferSize, 2 ** 31) / kernel.stateBytes;
      expect(count).toBeLessThanOrEqual(largestBatch(gpu.limits, kernel));
      expect(largestBatch(gpu.limits, kernel)).toBeLessThanOrEqual(room);
      expect(count).toBeGreaterThanOrEqual(Math.min(64_000, 0.49 * room));
    },
  );

  test.each(KERNELS)(
    "dispatches of $operationsPerPass operations a pass grow to a good length, far below the watchdog",
    (kernel) => {
      const dispatches = dispatchesOn(
        gpu,
        kernel.operationsPerPass,
        preferredBatch(gpu.limits, kernel, false),
      );
      expect(Math.max(...dispatches.map(({ seconds }) => seconds))).toBeLessThan(0.3);
      expect(dispatches.at(-1).seconds).toBeGreaterThan(0.02);
    },
  );

  test("each lost device quarters a dispatch's work, though the batch is halved", () => {
    const work = (losses) => {
      const dispatches = dispatchesOn(gpu, 80_000, 65_536 / 2 ** losses, { losses });
      return [dispatches[0], dispatches.at(-1)].map(({ members, passes }) => members * passes);
    };
    for (const losses of [1, 2])
      for (const k of [0, 1]) expect(work(losses)[k]).toBeLessThan(0.55 * work(losses - 1)[k]);
  });
});

test("a begin phase that is too heavy for one dispatch is divided among the members", () => {
  expect(firstAllowance(2e6, 65_536, 0)).toEqual({ members: 4992, passes: 1 });
  expect(firstAllowance(2.2e8, 65_536, 0)).toEqual({ members: 64, passes: 1 });
});

test("a slow dispatch shortens the next, and a quick one teaches nothing if it was idle or small", () => {
  const allowance = { members: 65_536, passes: 100 };
  const after = (timed) =>
    nextAllowance(allowance, { ...allowance, wanted: 65_536, wasBusy: true, ...timed }, 0);
  expect(after({ seconds: 0.8 })).toEqual({ members: 65_536, passes: 10 });
  expect(after({ seconds: 32 })).toEqual({ members: 16_384, passes: 1 });
  expect(after({ seconds: 0.001 })).toEqual({ members: 65_536, passes: 400 });
  expect(after({ seconds: 0.001, wasBusy: false })).toEqual(allowance);
  expect(after({ seconds: 0.001, members: 2000, wanted: 2000 })).toEqual(allowance);
});

test("slices leave a member idle for a fifth of its passes at most on average, and go straight through a quiet stretch", () => {
  const given = (needed, quiet) => {
    let [made, slices] = [0, 0];
    for (; made < needed; slices++) made += slicePasses(made, quiet);
    return { made, slices };
  };
  const needs = Array.from({ length: 100 }, (_, k) => 100 * 1.05 ** k);
  const sum = (values) => values.reduce((a, b) => a + b);
  expect(sum(needs.map((needed) => given(needed, 0).made)) / sum(needs)).toBeLessThan(1.2);
  expect(given(5000, 4000).slices).toBe(2);
});

test.each([
  [{ vendor: "microsoft", device: "microsoft-basic-render-driver" }, true],
  [{ vendor: "microsoft", architecture: "warp" }, true],
  [{ vendor: "nvidia", architecture: "lovelace", device: "nvidia-geforce-rtx-4090" }, false],
])("%j is a software adapter: %s", (info, software) => {
  expect(describeAdapter({ info: { isFallbackAdapter: false, ...info } }).software).toBe(software);
});
