// Errors, observed orders and work, level by level.

import { type LevelLists, levelsOf, REFERENCE_TOLERANCE } from "../results/levels.js";
import type { AnalysisFactory, Conclusion, Row, Subject } from "./analysis.js";
import type { ConvergenceSums, LevelSums } from "./convergence-sums.js";
import { convergenceSums } from "./convergence-sums.js";

const COLUMNS = {
  level: "integer",
  method: "text",
  step: "real",
  tolerance: "real",
  output: "text",
  error: "real",
  error_max: "real",
  order: "real",
  drift: "real",
  steps: "real",
  evaluations: "real",
  failed: "integer",
  at_floor: "boolean",
} as const;

/** A row of convergence.arrow. */
export type ConvergenceLevel = Row & {
  readonly [Key in keyof typeof COLUMNS]: {
    integer: number;
    text: string;
    real: number | null;
    boolean: boolean;
  }[(typeof COLUMNS)[Key]];
};

function conclude(
  subject: Subject,
  lists: LevelLists,
  { levels: sums, withoutReference }: ConvergenceSums,
): Conclusion {
  const { outputs } = subject;
  const byOutput = outputs.map((_, k) => rowsFor(subject, lists, sums, k));
  const rows = sums.flatMap((_, level) => byOutput.map((levels) => levels[level]));
  const unmatched = outputs.filter((_, k) => sums.some(({ errors }) => errors[k].unmatched > 0));
  const warnings = [
    withoutReference > 0 &&
      `${withoutReference} members have no reference solution, and count only where \`exact\` is given.`,
    unmatched.length > 0 &&
      `For some members a level and the reference disagree on whether ${unmatched.join(", ")} has a value. The errors leave them out.`,
  ];
  return {
    tables: { convergence: { columns: COLUMNS, rows } },
    warnings: warnings.filter((warning) => warning !== false),
  };
}

function rowsFor(
  { outputs, orders }: Subject,
  lists: LevelLists,
  levels: readonly LevelSums[],
  k: number,
): Row[] {
  const output = outputs[k];
  const referenceError = Object.hasOwn(lists.exact ?? {}, output) ? 0 : REFERENCE_TOLERANCE;
  let before: { method: string; error: number; length: number; order: number; atFloor: boolean } | undefined;
  return levelsOf(lists).map((level, index) => {
    const { succeeded, failed, epsilon, ...sums } = levels[index];
    const { count, squares, largest, sizes } = sums.errors[k];
    const [error, steps] = [Math.sqrt(squares / count), sums.steps / succeeded];
    // Under error control, the mean step takes the place of the fixed one.
    const length = level.step ?? 1 / steps;
    if (before?.method !== level.method) before = undefined;
    const order = before ? Math.log(before.error / error) / Math.log(before.length / length) : Number.NaN;

    // Rounding grows like the root of the steps. How much the model magnifies it is not known, so an
    // error somewhat above that also counts, if it has stopped falling.
    const floor = Math.sqrt(sizes / count) * (epsilon * Math.sqrt(1 + steps) + referenceError);
    const expected = orders[level.method] ?? 1;
    const refined = before !== undefined && length < before.length;
    const stalled =
      refined &&
      !(order > 0.5 * expected) &&
      (error < 300 * floor || before?.atFloor === true || (sizes === 0 && error < 1e3 * epsilon));
    const atFloor = error <= 2 * floor || (stalled && count > 0);
    before = { method: level.method, error, length, order, atFloor };

    const real = (value: number): number | null => (Number.isFinite(value) ? value : null);
    return {
      level: index,
      ...level,
      output,
      error: real(error),
      error_max: count > 0 ? largest : null,
      order: real(order),
      drift: succeeded > 0 ? real(sums.drift) : null,
      steps: real(steps),
      evaluations: real(sums.evaluations / succeeded),
      failed,
      at_floor: atFloor,
    };
  });
}

export const convergence: AnalysisFactory<ConvergenceSums> = (subject) => {
  const lists = subject.study.convergence as LevelLists | undefined;
  return (
    lists && {
      ...convergenceSums(subject, levelsOf(lists).length),
      conclude: (sums) => conclude(subject, lists, sums),
    }
  );
};
