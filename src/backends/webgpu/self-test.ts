// A shader compiler may delete the error terms that pairs of floats and compensated sums rest on, or assume that nothing
// overflows, and says nothing. So a device must show that its arithmetic works before it is used.
import { Builder } from "../../kernel/builder.js";
import { compile } from "../../kernel/compile.js";
import { F32, type Precision } from "../../kernel/precision.js";
import type { Program } from "../../kernel/program.js";
import {
  abs,
  add,
  asReal,
  div,
  type Expr,
  finite,
  mul,
  ONE,
  opaque,
  sqrt,
  sub,
  symbol,
  ZERO,
} from "../../symbolic/expr.js";
import { evaluator } from "../../symbolic/graph.js";
import type { Runner } from "../backend.js";

const CASES = 256;

/** What the device computes, the size that its error is measured against, and the exact value if that is another expression. */
type Check = readonly [result: Expr, scale: Expr, exact?: Expr];

function checksFor(precision: Precision, [a, b, large, larger]: readonly Expr[]): Check[] {
  const size = add(abs(a), abs(b));
  const overflow = mul(large, larger);
  // (1 + large) − large − 1 is −1 in f32, and 0 if the sum is reassociated.
  const lost = sub(opaque(sub(opaque(add(ONE, large)), large)), ONE);
  return [
    [add(a, b), size],
    [sub(add(a, b), a), size],
    // Constants invite other rewrites than inputs do.
    [add(mul(a, 0.1), 1), add(abs(a), 1)],
    ...[mul(a, b), div(a, b), sqrt(abs(a))].map((result): Check => [result, abs(result)]),
    // An infinity or a NaN must last until it is tested for.
    ...[
      overflow,
      sub(overflow, mul(larger, larger)),
      add(mul(overflow, a), b),
      div(overflow, mul(large, large)),
    ].map((result): Check => [asReal(finite(result)), ZERO, ZERO]),
    ...(precision === F32 ? [[lost, ZERO, sub(ZERO, ONE)] as const] : []),
  ];
}

export async function passesSelfTest(
  load: (program: Program) => Promise<Runner>,
  precision: Precision,
): Promise<boolean> {
  const symbols = ["a", "b", "large", "larger"].map(symbol);
  const checks = checksFor(precision, symbols);
  const kernel = new Builder();
  const status = kernel.variable();
  const [begin, results] = kernel.phase(() => {
    status.set(1);
    return checks.map(([result]) => kernel.variable(result));
  });
  const runner = await load(
    compile({ inputs: symbols, uniforms: [], begin, advance: [], finish: [], status, results }, precision),
  );
  const column = (entry: (i: number) => number): Float64Array =>
    Float64Array.from({ length: CASES }, (_, i) => entry(i));
  const inputs = [
    ...[1, 2].map((k) => column((i) => Math.sin(k + 7 * k * i) * 2 ** (((5 * k * i) % 41) - 20))),
    ...[1e20, 1e25].map((size) => column((i) => size * (1 + i))),
  ];
  const found = await runner.run({
    count: CASES,
    inputs,
    uniforms: [],
    table: new Float64Array(),
    recordRows: 0,
  });

  return inputs[0].every((_, i) => {
    const inF64 = evaluator(symbols.map((name, k) => [name, inputs[k][i]]));
    return checks.every(
      ([result, scale, exact = result], k) =>
        Math.abs(found.results[k * found.stride + i] - inF64(exact)) <= 8 * precision.epsilon * inF64(scale),
    );
  });
}
