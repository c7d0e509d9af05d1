import { defineConfig } from "vitest/config";

// Slow tests: long runs, kills, signals, full disks, installs, the browser and Slurm.
export default defineConfig({
  test: { include: ["test/system/**/*.test.ts"], pool: "forks", maxWorkers: 2, testTimeout: 300_000 },
});
