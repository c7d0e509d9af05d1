import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { onEveryGpu } from "../support/devices.js";
import { available } from "../support/require.js";
import { start } from "./processes.js";

const hasPrlimit = available(spawnSync("prlimit", ["--version"]).status === 0, "prlimit");

onEveryGpu((device) => {
  test.skipIf(!hasPrlimit)("a failed allocation loses no member", async () => {
    const { status, stdout } = await start(process.execPath, ["test/system/starved.js", device.name], {
      cwd: ROOT,
    }).ended;
    expect(status).toBe(0);
    // Dawn's OpenGL back end prints a line of its own first.
    expect(JSON.parse(stdout.slice(stdout.indexOf("{")))).toMatchObject({
      solvers: { "tsit5/gpu/f32": 3000 },
      statistics: [{ count: 3000, mean: expect.closeTo((1 - Math.exp(-2)) / 2, 3) }],
      warnings: [expect.stringMatching(/OUT_OF.*MEMORY.*smaller batches/)],
    });
  });
});
