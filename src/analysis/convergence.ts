// Errors, observed orders and work, level by level.
import type { RecordBatch } from "apache-arrow";
import { PRECISIONS } from "../kernel/precision.js";
import { METHODS } from "../methods/registry.js";
import type { Description, ResultBatch } from "../results/description.js";
import { type Level, type LevelLists, levelsOf, REFERENCE_TOLERANCE } from "../results/levels.js";
import type { Analysis, Conclusion, Row } from "./analysis.js";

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

class Errors {
  count = 0;
  squares = 0;
  largest = 0;
  /** Squares of the reference values. */
  sizes = 0;
  /** Members for which only one of the two has a value. */
  unmatched = 0;
}

class LevelSums {
  succeeded = 0;
  failed = 0;
  steps = 0;
  evaluations = 0;
  drift = 0;
  epsilon = 0;
  constructor(readonly errors: readonly Errors[]) {}
}

/** A numeric column, with NaN for null. */
function numbers(batch: RecordBatch, name: string): Float64Array {
  const vector = batch.getChild(name);
  const values = Float64Array.from(vector?.toArray() ?? [], Number);
  for (let i = 0; vector?.nullCount && i < values.length; i++) if (!vector.isValid(i)) values[i] = Number.NaN;
  return values;
}

/** A dictionary column, with each entry mapped. */
function mapped<T>(batch: RecordBatch, name: string, meaning: (entry: string) => T): (row: number) => T {
  const data = batch.getChild(name)?.data[0];
  const meanings = [...(data?.dictionary ?? [])].map(meaning);
  return (row) => meanings[data?.values[row]];
}

const succeededIn = (batch: RecordBatch) =>
  mapped(batch, "status", (status) => status === "ok" || status === "stopped");

class Convergence implements Analysis {
  private readonly levels: readonly Level[];
  private readonly sums: readonly LevelSums[];
  private withoutReference = 0;

  constructor(
    private readonly lists: LevelLists,
    private readonly outputs: readonly string[],
  ) {
    this.levels = levelsOf(lists);
    this.sums = this.levels.map(() => new LevelSums(outputs.map(() => new Errors())));
  }

  add({ members, reference }: ResultBatch): void {
    if (!reference) return;
    const [steps, evaluations, drift] = ["steps", "_evaluations", "drift"].map((name) =>
      numbers(members, name),
    );
    const [found, wanted] = [members, reference].map((batch) =>
      this.outputs.map((name) => numbers(batch, name)),
    );
    const [succeeded, known] = [members, reference].map(succeededIn);
    const epsilon = mapped(
      members,
      "solver",
      (label) => PRECISIONS.find(({ name }) => label.endsWith(`/${name}`))?.epsilon ?? 0,
    );
    for (let row = 0; row < members.numRows; row++) {
      const [member, level] = [Math.floor(row / this.sums.length), row % this.sums.length];
      const sums = this.sums[level];
      if (level === 0 && !known(member)) this.withoutReference++;
      if (!succeeded(row)) {
        sums.failed++;
        continue;
      }
      sums.succeeded++;
      sums.steps += steps[row];
      sums.evaluations += evaluations[row];
      sums.drift = Math.max(sums.drift, drift[row]);
      sums.epsilon = Math.max(sums.epsilon, epsilon(row));
      for (const [k, errors] of sums.errors.entries()) {
        const error = Math.abs(found[k][row] - wanted[k][member]);
        if (known(member) && Number.isNaN(found[k][row]) !== Number.isNaN(wanted[k][member]))
          errors.unmatched++;
        if (Number.isNaN(error)) continue;
        errors.count++;
        errors.squares += error ** 2;
        errors.largest = Math.max(errors.largest, error);
        errors.sizes += wanted[k][member] ** 2;
      }
    }
  }

  finish(): Conclusion {
    const byOutput = this.outputs.map((_, k) => this.rowsFor(k));
    const rows = this.levels.flatMap((_, level) => byOutput.map((levels) => levels[level]));
    const unmatched = this.outputs.filter((_, k) => this.sums.some(({ errors }) => errors[k].unmatched > 0));
    const warnings = [
      this.withoutReference > 0 &&
        `${this.withoutReference} members have no reference solution, and count only where \`exact\` is given.`,
      unmatched.length > 0 &&
        `For some members a level and the reference disagree on whether ${unmatched.join(", ")} has a value. The errors leave them out.`,
    ];
    return {
      tables: { convergence: { columns: COLUMNS, rows } },
      warnings: warnings.filter((warning) => warning !== false),
    };
  }

  private rowsFor(k: number): Row[] {
    const output = this.outputs[k];
    const referenceError = Object.hasOwn(this.lists.exact ?? {}, output) ? 0 : REFERENCE_TOLERANCE;
    let before:
      | { method: string; error: number; length: number; order: number; atFloor: boolean }
      | undefined;
    return this.levels.map((level, index) => {
      const { succeeded, failed, epsilon, ...sums } = this.sums[index];
      const { count, squares, largest, sizes } = sums.errors[k];
      const [error, steps] = [Math.sqrt(squares / count), sums.steps / succeeded];
      // Under error control, the mean step takes the place of the fixed one.
      const length = level.step ?? 1 / steps;
      if (before?.method !== level.method) before = undefined;
      const order = before ? Math.log(before.error / error) / Math.log(before.length / length) : Number.NaN;

      // Rounding grows like the root of the steps. How much the model magnifies it is not known, so an
      // error somewhat above that also counts, if it has stopped falling.
      const floor = Math.sqrt(sizes / count) * (epsilon * Math.sqrt(1 + steps) + referenceError);
      const expected = METHODS.find(({ name }) => name === level.method)?.order ?? 1;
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
}

export function convergence({ study, outputs }: Description): Analysis | undefined {
  return study.convergence ? new Convergence(study.convergence as LevelLists, outputs) : undefined;
}
