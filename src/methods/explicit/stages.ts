import type { Builder, VectorVariable } from "../../kernel/builder.js";
import { add, constant, type Expr, eq, type Operand } from "../../symbolic/expr.js";
import { operationCount } from "../../symbolic/graph.js";
import { combination, type Vector, zeros } from "../../symbolic/vector.js";

/** Shader compilers take longer than in proportion to the code, so only short steps are unrolled. */
const MOST_UNROLLED_OPERATIONS = 1500;

/**
 * Runs `body` for each row of coefficients: unrolled, so that they fold into the code, or in a loop
 * around a single copy. `work` is a sample of what one stage computes, or "long" if it has loops.
 */
export function forEachStage(
  kernel: Builder,
  rows: readonly (readonly number[])[],
  work: Vector | "long",
  body: (row: Vector, stage: Expr) => void,
): void {
  const width = Math.max(0, ...rows.map((row) => row.length));
  const padded = rows.map((row) => Array.from({ length: width }, (_, j) => constant(row[j] ?? 0)));
  // A loop moves every slope in every pass, so the more stages there are, the less it saves.
  const short =
    work !== "long" && Math.min(rows.length, 5) * operationCount(work) <= MOST_UNROLLED_OPERATIONS;
  if (rows.length < 2 || short) {
    for (const [stage, row] of padded.entries()) body(row, constant(stage));
    return;
  }
  const stage = kernel.variable(0);
  kernel.loop(rows.length, () => {
    const row = kernel.vector(padded[0]);
    for (let i = 1; i < rows.length; i++) kernel.when(eq(stage.value, i), () => row.set(padded[i]));
    body(row.value, stage.value);
    stage.set(add(stage.value, 1));
    return undefined;
  });
}

/**
 * The slopes of the stages so far, newest first. They shift along, so that a loop over stages needs
 * no array with a computed index, which a GPU would keep in slow memory.
 */
export class Slopes {
  private readonly slots: VectorVariable[];

  constructor(kernel: Builder, capacity: number, first: Vector) {
    this.slots = Array.from({ length: capacity }, (_, i) =>
      kernel.vector(i === 0 ? first : zeros(first.length)),
    );
  }

  get values(): Vector[] {
    return this.slots.map((slot) => slot.value);
  }

  push(slope: Vector): void {
    const shifted = [slope, ...this.values];
    for (const [i, slot] of this.slots.entries()) slot.set(shifted[i]);
  }

  /** The weights are newest first too. The sum runs from the oldest, which is known soonest. */
  combine(weights: readonly Operand[]): Vector {
    const used = this.values.slice(0, weights.length);
    return combination(weights.slice(0, used.length).toReversed(), used.toReversed());
  }
}
