import { expect, test } from "vitest";
import { cpu } from "../../support/devices.js";
import { expectNear, ode, run } from "../../support/run.js";

test("members that take very different numbers of steps are packed together, and no bit changes", async () => {
  const study = {
    model: ode({ x: 1, v: 0 }, { x: "v", v: "-w^2*x" }, { w: 1 }),
    vary: { w: { log_uniform: [1, 1000] } },
    design: { size: 401, type: "random" },
    time: { end: 1 },
    outputs: { x: "x", low: { min: "x" } },
  };
  // A batch of one pair has nobody to be packed with.
  const [packed, inPairs] = await Promise.all([401, 2].map((batchSize) => run(study, cpu, { batchSize })));
  expect(packed.members).toEqual(inPairs.members);
  expectNear(
    packed.members.map(({ x }) => x),
    packed.members.map(({ w }) => Math.cos(w)),
    1e-2,
  );
});
