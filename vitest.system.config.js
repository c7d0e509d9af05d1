import { defineConfig } from "vitest/config";

/** Long runs, kills, signals, full disks, installs, the browser and Slurm; and the slowest files beside their subjects. */
export const SLOW_TESTS = [
  "test/system/**/*.test.ts",
  "test/backends/webgpu/pairs.test.ts",
  "test/analysis/intervals.test.ts",
  "test/cli/commands.test.ts",
  "test/kernel/passes/large.test.ts",
  "test/model/multibody/contact.test.ts",
  "test/methods/explicit/singular-poses.test.ts",
  "test/model/multibody/linkages.test.ts",
  "test/model/multibody/rods.test.ts",
  "test/release/programs.test.ts",
  "test/run/members.test.ts",
  "test/store/keep.test.ts",
  "test/methods/orders.test.ts",
  "test/methods/stabilization/braun-goldfarb.test.ts",
  "test/model/bundled.test.ts",
  "test/simulation/outputs/outputs.test.ts",
  "test/simulation/stepping/time.test.ts",
];

export default defineConfig({
  test: { include: SLOW_TESTS, pool: "forks", maxWorkers: 2, testTimeout: 300_000 },
});
