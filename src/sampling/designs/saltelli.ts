import { sobol } from "../cubes/sobol.js";
import { checkBlocks } from "./blocks.js";
import { factorsOf } from "./groups.js";
import { DEFAULT_SIZE, type DesignInput, describeVaried, type Members } from "./members.js";

/** The members of one base sample: A, AB₁…AB_d, (BA₁…BA_d,) B. */
export const saltelliRows = (dimensions: number, secondOrder = false): number =>
  (secondOrder ? 2 : 1) * dimensions + 2;

/** For each row of a block, 1 if it takes the parameter from B and 0 if from A. ABᵢ is A with B's column i. */
export function takenFromB(parameter: number, dimensions: number, secondOrder = false): Uint8Array {
  const fromB = new Uint8Array(saltelliRows(dimensions, secondOrder)).fill(1, dimensions + 1);
  fromB[1 + parameter] = 1;
  if (secondOrder) fromB[1 + dimensions + parameter] = 0;
  return fromB;
}

/** A and B are the two halves of a scrambled Sobol point in 2d dimensions. */
export function saltelli(input: DesignInput): Members {
  const { varied, size = DEFAULT_SIZE, seed, place } = input;
  const { second_order = false, drop_failed = false, groups, until } = input.options;
  const dimensions = varied.length;
  checkBlocks("saltelli", size, input);
  if (2 * dimensions > sobol.maxDimensions) {
    throw place
      .at("vary")
      .error(
        `A saltelli design varies at most ${sobol.maxDimensions / 2} parameters, not ${dimensions}.`,
        "Screen them first with design.type morris, and fix those that do not matter.",
      );
  }

  const factors = factorsOf(
    varied.map(({ name }) => name),
    groups,
  );
  const rows = saltelliRows(factors.names.length, second_order);
  const axes = varied.map((_, k) => [k, dimensions + k].map((axis) => sobol.axis(axis, seed, size)));
  const patterns = factors.of.map((factor) => takenFromB(factor, factors.names.length, second_order));
  return {
    size: size * rows,
    resolved: { size, second_order, drop_failed, ...(groups && { groups }), ...(until && { until }) },
    notes: sobol.notes?.(size) ?? [],
    ...describeVaried(varied),
    fill(first, count, columns) {
      const skipped = first % rows;
      const blocks = Math.ceil((skipped + count) / rows);
      const halves = [new Float64Array(blocks), new Float64Array(blocks)];
      for (const [k, { distribution }] of varied.entries()) {
        for (const [half, values] of halves.entries()) {
          axes[k][half]((first - skipped) / rows, blocks, values);
          distribution.toQuantiles(values, blocks);
        }
        const [column, fromB] = [columns[k], patterns[k]];
        for (let i = 0, block = 0, row = skipped; i < count; i++) {
          column[i] = halves[fromB[row]][block];
          if (++row < rows) continue;
          row = 0;
          block++;
        }
      }
    },
  };
}
