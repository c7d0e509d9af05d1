import { defineConfig } from "vitest/config";

export default defineConfig({
  // Dawn is not safe in worker threads, so the workers are processes.
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/system/**"],
    pool: "forks",
    maxWorkers: 2,
    // Loading the source takes longer than most test files do.
    isolate: false,
    testTimeout: 120_000,
  },
});
