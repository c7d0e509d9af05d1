import type { Builder, VectorVariable } from "../../kernel/builder.js";
import { firstFault } from "../../kernel/status.js";
import { add, constant, type Expr, mul, type Operand } from "../../symbolic/expr.js";
import { operationCount } from "../../symbolic/graph.js";
import { combination, scaled, type Vector, zeros } from "../../symbolic/vector.js";
import { nodeOf } from "./tableau.js";

/** Shader compilers take longer than in proportion to the code, so only short steps are unrolled. */
const MOST_UNROLLED_OPERATIONS = 1500;

/** A loop moves every slope in every pass, so the more stages there are, the less it saves. */
const isUnrolled = (stages: number, work: Vector | "long"): boolean =>
  stages < 2 || (work !== "long" && Math.min(stages, 5) * operationCount(work) <= MOST_UNROLLED_OPERATIONS);

/** A stage's coefficients by name: single numbers, or lists such as its row of the tableau. */
type Coefficients = Readonly<Record<string, number | readonly number[]>>;
type InKernel<C> = { readonly [Name in keyof C]: C[Name] extends number ? Expr : Vector };

/**
 * Runs `body` for each stage: unrolled, so that the coefficients fold into the code, or in a loop
 * around a single copy. Short lists are padded with zeros. `work` is a sample of what one stage
 * computes, or "long" if it has loops.
 */
export function forEachStage<C extends Coefficients>(
  kernel: Builder,
  stages: readonly C[],
  work: Vector | "long",
  body: (coefficients: InKernel<C>, index: Expr) => void,
): void {
  const fields = Object.entries(stages[0] ?? {}).map(([name, first]) => ({
    name,
    single: typeof first === "number",
    width: Math.max(...stages.map((stage) => [stage[name]].flat().length)),
  }));
  const rows = stages.map((stage) =>
    fields.flatMap(({ name, width }) => zeros(width).map((_, j) => constant([stage[name]].flat()[j] ?? 0))),
  );
  const named = (row: Vector): InKernel<C> => {
    const rest = [...row];
    const entries = fields.map(({ name, single, width }) => [
      name,
      single ? rest.shift() : rest.splice(0, width),
    ]);
    return Object.fromEntries(entries);
  };
  if (isUnrolled(rows.length, work)) {
    for (const [index, row] of rows.entries()) body(named(row), constant(index));
    return;
  }
  const index = kernel.variable(0);
  kernel.loop(rows.length, () => {
    const row = kernel.vector(rows[0]);
    kernel.byIndex(
      index.value,
      rows.map((own, i) => () => i > 0 && row.set(own)),
    );
    body(named(row.value), index.value);
    index.set(add(index.value, 1));
    return undefined;
  });
}

export interface ExplicitStages {
  /** The row of the tableau for each stage that is to be computed. Its last entry weighs the newest slope. */
  readonly rows: readonly (readonly number[])[];
  /** A further coefficient for each, which reaches the stage as `weight`. */
  readonly weights?: readonly number[];
  readonly h: Expr;
  /** The slope that is known before them. */
  readonly first: Vector;
  readonly work: Vector | "long";
}

export interface ExplicitStage {
  /** h Σ aᵢⱼ Kⱼ */
  readonly offset: Vector;
  readonly c: Expr;
  readonly weight: Expr;
  readonly index: Expr;
}

type Evaluate = (stage: ExplicitStage) => { readonly slope: Vector; readonly fault: Expr };

interface StageSlopes {
  readonly slopes: Slopes;
  /** Of the last two stages, newest first. */
  readonly offsets: Vector[];
  readonly fault: Expr;
}

/** A loop around one copy of the model, with a branch for each stage's own sum. No slope is moved, and no zero is multiplied. */
function branchingStages(
  kernel: Builder,
  { rows, weights = [], h, first }: ExplicitStages,
  evaluate: Evaluate,
): StageSlopes {
  const vector = (): VectorVariable => kernel.vector(zeros(first.length));
  const [latest, offset, lastButOne, earlier] = [vector(), vector(), vector(), rows.slice(1).map(vector)];
  const [index, c, weight, fault] = [0, 0, 0, 0].map((zero) => kernel.variable(zero));
  const slopesBefore = (stage: number): Vector[] => [
    first,
    ...earlier.slice(0, stage).map(({ value }) => value),
  ];
  kernel.loop(rows.length, () => {
    const prepare = (row: readonly number[], i: number): void => {
      if (i > 0) earlier[i - 1].set(latest.value);
      if (i === rows.length - 1) lastButOne.set(offset.value);
      offset.set(combination([...zeros(i + 1 - row.length), ...row.map((a) => mul(a, h))], slopesBefore(i)));
      c.set(nodeOf(row));
      weight.set(weights[i] ?? 0);
    };
    kernel.byIndex(
      index.value,
      rows.map((row, i) => () => prepare(row, i)),
    );
    const stage = evaluate({ offset: offset.value, c: c.value, weight: weight.value, index: index.value });
    latest.set(stage.slope);
    fault.set(firstFault(fault.value, stage.fault));
    index.set(add(index.value, 1));
    return undefined;
  });
  const slopes = new Slopes(kernel, rows.length + 2, first);
  for (const slope of [...earlier, latest]) slopes.push(slope.value);
  return { slopes, offsets: [offset.value, lastButOne.value], fault: fault.value };
}

/** The stage loop of every explicit method: `evaluate` gives the slope Kᵢ at each offset. */
export function explicitStages(kernel: Builder, given: ExplicitStages, evaluate: Evaluate): StageSlopes {
  const { rows, weights = [], h, first, work } = given;
  if (kernel.skipsBranches && !isUnrolled(rows.length, work)) return branchingStages(kernel, given, evaluate);
  // One slot is spare, for the slope at the end of the step.
  const slopes = new Slopes(kernel, rows.length + 2, first);
  const offsets = new Slopes(kernel, 2, zeros(first.length));
  const fault = kernel.variable(0);
  const stages = rows.map((row, i) => ({ c: nodeOf(row), weight: weights[i] ?? 0, a: row.toReversed() }));
  forEachStage(kernel, stages, work, ({ c, weight, a }, index) => {
    const offset = slopes.combine(scaled(h, a));
    const stage = evaluate({ offset, c, weight, index });
    slopes.push(stage.slope);
    offsets.push(offset);
    fault.set(firstFault(fault.value, stage.fault));
  });
  return { slopes, offsets: offsets.values, fault: fault.value };
}

/** For a half-explicit method: each stage after the first, with the row of the NEXT stage, newest weight first. */
export const lookingAhead = (rows: readonly (readonly number[])[]) =>
  rows.slice(1).map((row, i) => ({ c: nodeOf(rows[i]), cNext: nodeOf(row), aNext: row.toReversed() }));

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

  /** h Σ bⱼ Kⱼ, with the weights in a tableau's order. */
  integral(h: Expr, b: readonly number[]): Vector {
    return this.combine(b.toReversed().map((weight) => mul(weight, h)));
  }

  /** The weights are newest first too. The sum runs from the oldest, which is known soonest. */
  combine(weights: readonly Operand[]): Vector {
    const used = this.values.slice(0, weights.length);
    return combination(weights.slice(0, used.length).toReversed(), used.toReversed());
  }
}
