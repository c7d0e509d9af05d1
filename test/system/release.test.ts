// The slower part of test/release/programs.test.ts.
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectAsReleased, RELEASE, runFrozen } from "../release/expected.js";
import { namesIn, runCommands, tablesIn } from "../release/frozen.js";
import { folderWith, holonom, ROOT } from "../support/cli.js";
import { onEveryGpu } from "../support/devices.js";

const frozen = (group) => namesIn(join(RELEASE, "expected", group), ".json");

function expectCommand(name, ...flags) {
  const out = folderWith();
  const { status, stderr } = holonom(RELEASE, "run", `${name}.yaml`, "--out", out, ...flags);
  expect(status, stderr).toBe(0);
  expectAsReleased(name, tablesIn(out));
}

test.each(frozen("studies"))("the released study %s gives the released results", (name) =>
  // The release's default Morris design could miss a periodic effect. `levels` still gives it.
  expectCommand(
    `studies/${name}`,
    "--backend",
    "cpu",
    ...(name === "morris-screening" ? ["--set", "design.levels=4"] : []),
  ),
);

test.each(frozen("models"))(
  "the released model %s moves as it did, from its file and by name",
  async (name) => {
    // Some velocities of these rods are below 1e-3, and the release's default atol left them off by
    // over a hundredth of their spread. Their own scales correct it, so they are compared under that atol.
    const solver = ["flying-spaghetti", "roll-up"].includes(name) ? { solver: { atol: 1e-6 } } : {};
    for (const changes of [solver, { ...solver, model: name }])
      expectAsReleased(`models/${name}`, await runFrozen(`models/${name}`, undefined, changes));
  },
);

test("the released tutorial, commands and flags give the released results", () => {
  const folder = folderWith();
  runCommands(RELEASE, ROOT, folder);
  for (const name of frozen("commands"))
    expectAsReleased(`commands/${name}`, tablesIn(join(folder, "results", name)));
});

onEveryGpu(({ name: adapter }) => {
  test.each([
    ["studies/pendulum", "f32"],
    ["studies/transformer-load", "f32"],
    ["manual/readme-1", "f32x2"],
  ])("%s gives the released results in %s", (name, precision) =>
    expectCommand(name, "--backend", "gpu", "--adapter", adapter, "--precision", precision),
  );
});
