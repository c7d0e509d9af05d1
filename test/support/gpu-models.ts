// GPUs that are not at hand, as their limits and a model of their speed. Nothing here stands in for a device that runs a shader.
import { firstAllowance, nextAllowance } from "../../src/backends/webgpu/dispatch-plan.js";

const limits = (bytes) => ({
  maxStorageBufferBindingSize: bytes,
  maxBufferSize: bytes,
  maxComputeWorkgroupsPerDimension: 65_535,
});

/** `speed` is in operations a second, once at least `threads` members run. */
export const GPU_MODELS = {
  integrated: { limits: limits(2 ** 28), speed: 1e11, threads: 2048 },
  desktop: { limits: limits(2 ** 31), speed: 5e12, threads: 60_000 },
  "data-centre": { limits: limits(2 ** 32), speed: 2e13, threads: 250_000 },
};

/** The first dispatches of a phase, for batches of `count` members that never end. */
export function dispatchesOn(
  { speed, threads },
  operations,
  count,
  { losses = 0, mostPasses = 60_000 } = {},
) {
  let allowance = firstAllowance(operations, count, losses);
  return Array.from({ length: 30 }, () => {
    const [members, passes] = [Math.min(allowance.members, count), Math.min(allowance.passes, mostPasses)];
    // A GPU that is far from full runs each thread faster, up to eight times.
    const seconds = 1e-4 + (passes * operations * Math.max(members, threads / 8)) / speed;
    allowance = nextAllowance(allowance, { members, passes, seconds, wanted: count, wasBusy: true }, losses);
    return { members, passes, seconds };
  });
}
