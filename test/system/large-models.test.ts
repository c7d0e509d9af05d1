import { expect, test } from "vitest";
import { folderWith, holonom } from "../support/cli.js";
import { irregular, named, range } from "../support/large-models.js";
import { expectNear, run } from "../support/run.js";

test("a kernel beyond V8's largest function solves its equations", async () => {
  const { model, start, rates } = irregular(1500, 24);
  const step = 1 / 1024;
  const { member } = await run({
    model,
    time: { end: 2 * step },
    solver: { method: "euler", step },
    outputs: named(1500, "y", (i) => `x${i}`),
  });
  const advanced = (x) => rates(x).map((rate, i) => x[i] + step * rate);
  expectNear(
    range(1500).map((i) => member[`y${i}`]),
    advanced(advanced(start)),
    1e-13,
  );
});

test("the command says what it is doing while its main thread is busy, unless it is quiet", () => {
  const folder = folderWith({
    "slow.js": `export default function () {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
      return { kind: "ode", states: { x: 1 }, rates: { x: "-x" } };
    }`,
    "study.yaml": "model: slow.js\ntime: { end: 1 }\noutputs: { x: x }\naudit: 0\n",
  });
  const stderrWith = (...flags) =>
    holonom(folder, "run", "study.yaml", "--force", "--backend", "cpu", ...flags).stderr;
  expect(stderrWith()).toMatch(/^Preparing the model… \d+ s\n(.*\n)*Running on the /m);
  expect(stderrWith("--quiet")).toBe("");
});
