import { defineConfig } from "vitest/config";

// Slow tests of whole processes: kills, signals, full disks and Slurm.
export default defineConfig({
  test: { include: ["test/system/**/*.test.ts"], pool: "forks", maxWorkers: 2, testTimeout: 300_000 },
});
