// The sums over members that a convergence study's table is made from.
import { PRECISIONS } from "../kernel/precision.js";
import { codesIn, isFailure, realsIn } from "../results/rows.js";
import type { Subject } from "./analysis.js";
import type { Summarizer } from "./summarizer.js";

interface Errors {
  count: number;
  squares: number;
  largest: number;
  /** Squares of the reference values. */
  sizes: number;
  /** Members for which only one of the two has a value. */
  unmatched: number;
}

export interface LevelSums {
  succeeded: number;
  failed: number;
  steps: number;
  evaluations: number;
  /** The largest of each. */
  drift: number;
  epsilon: number;
  /** By output. */
  readonly errors: readonly Errors[];
}

export interface ConvergenceSums {
  readonly levels: readonly LevelSums[];
  readonly withoutReference: number;
}

const mergeErrors = (a: Errors, b: Errors): Errors => ({
  count: a.count + b.count,
  squares: a.squares + b.squares,
  largest: Math.max(a.largest, b.largest),
  sizes: a.sizes + b.sizes,
  unmatched: a.unmatched + b.unmatched,
});

const mergeLevels = (a: LevelSums, b: LevelSums): LevelSums => ({
  succeeded: a.succeeded + b.succeeded,
  failed: a.failed + b.failed,
  steps: a.steps + b.steps,
  evaluations: a.evaluations + b.evaluations,
  drift: Math.max(a.drift, b.drift),
  epsilon: Math.max(a.epsilon, b.epsilon),
  errors: a.errors.map((errors, k) => mergeErrors(errors, b.errors[k])),
});

export function convergenceSums(
  { outputs, solvers }: Subject,
  levelCount: number,
): Summarizer<ConvergenceSums> {
  const epsilons = solvers.map(
    (label) => PRECISIONS.find(({ name }) => label.endsWith(`/${name}`))?.epsilon ?? 0,
  );
  const empty = (): LevelSums => ({
    succeeded: 0,
    failed: 0,
    steps: 0,
    evaluations: 0,
    drift: 0,
    epsilon: 0,
    errors: outputs.map(() => ({ count: 0, squares: 0, largest: 0, sizes: 0, unmatched: 0 })),
  });
  return {
    of({ rows: { members, reference = members } }) {
      const levels = Array.from({ length: levelCount }, empty);
      const [steps, evaluations, drift] = ["steps", "_evaluations", "drift"].map((name) =>
        realsIn(members, name),
      );
      const [found, wanted] = [members, reference].map((table) =>
        outputs.map((name) => realsIn(table, name)),
      );
      const [status, referenceStatus] = [members, reference].map((table) => codesIn(table, "status"));
      const solver = codesIn(members, "solver");
      for (let row = 0; row < status.length; row++) {
        const [member, sums] = [Math.floor(row / levelCount), levels[row % levelCount]];
        if (isFailure(status[row])) {
          sums.failed++;
          continue;
        }
        sums.succeeded++;
        sums.steps += steps[row];
        sums.evaluations += evaluations[row];
        sums.drift = Math.max(sums.drift, drift[row]);
        sums.epsilon = Math.max(sums.epsilon, epsilons[solver[row]]);
        for (const [k, errors] of sums.errors.entries()) {
          const error = Math.abs(found[k][row] - wanted[k][member]);
          if (
            !isFailure(referenceStatus[member]) &&
            Number.isNaN(found[k][row]) !== Number.isNaN(wanted[k][member])
          )
            errors.unmatched++;
          if (Number.isNaN(error)) continue;
          errors.count++;
          errors.squares += error ** 2;
          errors.largest = Math.max(errors.largest, error);
          errors.sizes += wanted[k][member] ** 2;
        }
      }
      return { levels, withoutReference: referenceStatus.filter(isFailure).length };
    },
    merge: (earlier, later) => ({
      levels: earlier.levels.map((sums, level) => mergeLevels(sums, later.levels[level])),
      withoutReference: earlier.withoutReference + later.withoutReference,
    }),
  };
}
