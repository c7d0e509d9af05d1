import { defineConfig } from "vitest/config";

export default defineConfig({
  // Dawn is not safe in worker threads, so each test file gets a process.
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/system/**"],
    pool: "forks",
    maxWorkers: 2,
    testTimeout: 120_000,
  },
});
