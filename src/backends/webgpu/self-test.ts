// A shader compiler may delete the error terms that pairs of floats rest on, and says nothing.
// So a device must show that its pairs work before they are used.
import { Builder } from "../../kernel/builder.js";
import { compile } from "../../kernel/compile.js";
import { F32X2 } from "../../kernel/precision.js";
import type { Program } from "../../kernel/program.js";
import { abs, add, div, mul, sqrt, sub, symbol } from "../../symbolic/expr.js";
import { evaluator } from "../../symbolic/graph.js";
import type { Runner } from "../backend.js";

const CASES = 256;

export async function pairsWork(load: (program: Program) => Promise<Runner>): Promise<boolean> {
  const [a, b] = [symbol("a"), symbol("b")];
  // Each with the size that its error is measured against. Constants invite other rewrites than inputs do.
  const size = add(abs(a), abs(b));
  const checks = [
    [add(a, b), size],
    [sub(add(a, b), a), size],
    [add(mul(a, 0.1), 1), add(abs(a), 1)],
    ...[mul(a, b), div(a, b), sqrt(abs(a))].map((result) => [result, abs(result)]),
  ];

  const kernel = new Builder();
  const status = kernel.variable();
  const [begin, results] = kernel.phase(() => {
    status.set(1);
    return checks.map(([result]) => kernel.variable(result));
  });
  const runner = await load(
    compile({ inputs: [a, b], uniforms: [], begin, advance: [], finish: [], status, results }, F32X2),
  );
  const inputs = [1, 2].map((k) =>
    Float64Array.from({ length: CASES }, (_, i) => Math.sin(k + 7 * k * i) * 2 ** (((5 * k * i) % 41) - 20)),
  );
  const found = await runner.run({
    count: CASES,
    inputs,
    uniforms: [],
    table: new Float64Array(),
    recordRows: 0,
  });

  return inputs[0].every((first, i) => {
    const exact = evaluator([
      [a, first],
      [b, inputs[1][i]],
    ]);
    return checks.every(
      ([result, scale], k) =>
        Math.abs(found.results[k * found.stride + i] - exact(result)) <= 8 * F32X2.epsilon * exact(scale),
    );
  });
}
