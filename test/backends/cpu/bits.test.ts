import fc from "fast-check";
import { expect, test } from "vitest";
import { openCpuBackend } from "../../../src/backends/cpu/backend.js";
import { nodePlatform } from "../../../src/platform/node/platform.js";
import { CpuCode } from "../../../src/run/cpu-code.js";
import { isConstant } from "../../../src/symbolic/expr.js";
import { paired, substitution } from "../../../src/symbolic/graph.js";
import { withEnvironment, withEveryCompiler } from "../../support/compilers.js";
import { cpu } from "../../support/devices.js";
import { runKernel } from "../../support/kernel.js";
import { expression, parse, seed, symbols } from "../../support/random-expressions.js";

const texts = fc.sample(expression(2), { seed, numRuns: 24 });
const roots = [...texts, "floor(x)", "round(y)", "min(x, y)", "max(x, y)", "x == y", "x*y - 1"]
  .map(parse)
  .filter((root) => !isConstant(root));
const SPECIAL = [
  0,
  -0,
  0.5,
  -2.5,
  1e-310,
  1e308,
  Number.POSITIVE_INFINITY,
  Number.NEGATIVE_INFINITY,
  Number.NaN,
];
const points = [
  ...SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y])),
  ...fc.sample(fc.tuple(fc.double(), fc.double()), { seed, numRuns: 200 }),
  ...fc
    .sample(fc.tuple(fc.nat(1e9), fc.nat(1e9)), { seed, numRuns: 500 })
    .map((pair) => pair.map((n) => 5 * Math.sin(n))),
];

const valuesOn = (device) =>
  runKernel(
    device,
    symbols.map((_, k) => points.map((point) => point[k])),
    (_, inputs) => roots.map(substitution(paired(symbols, inputs))),
  );

withEveryCompiler((CC) => {
  test("random expressions have the bits that WebAssembly gives, at any argument", async () => {
    withEnvironment({ CC });
    const code = new CpuCode("native", nodePlatform);
    const native = { open: async () => openCpuBackend(nodePlatform.startThreads(1), code.choice()) };
    expect(await valuesOn(native)).toEqual(await valuesOn(cpu));
    expect(code.used).toBe("native");
  });
});
