// A Gaussian copula: u → Φ(L Φ⁻¹(u)), where L Lᵀ is the correlation matrix. Each coordinate stays uniform.
import { z } from "zod";
import { type Place, suggest } from "../input/place.js";
import { clamp } from "./distributions/distribution.js";
import { tabulatedNormalCdf, toNormalQuantiles } from "./distributions/standard-normal.js";

const coefficient = z.number().min(-1).max(1);

/** Pairs, as in `{ L: { m: 0.8 } }`, or the whole matrix in the order of `vary`. */
export const correlationSchema = z.union([
  z.record(z.string(), z.record(z.string(), coefficient)),
  z.array(z.array(coefficient)),
]);

export type Correlation = z.infer<typeof correlationSchema>;
type Matrix = readonly (readonly number[])[];

/** A pivot below this is zero but for rounding. */
const SMALLEST_PIVOT = 1e-12;

/** Gives a function that correlates independent points of the unit cube, in place. */
export function gaussianCopula(
  correlation: Correlation,
  names: readonly string[],
  place: Place,
): (columns: readonly Float64Array[], count: number) => void {
  const matrix = Array.isArray(correlation)
    ? checkedMatrix(correlation, names, place)
    : matrixOfPairs(correlation, names, place);
  const factor = cholesky(matrix, names, place);
  const coupled = names.flatMap((_, i) => (matrix[i].some((entry, j) => j !== i && entry !== 0) ? i : []));
  const cdf = tabulatedNormalCdf();

  return (columns, count) => {
    for (const i of coupled) toNormalQuantiles(columns[i], count);
    // From the last row up, so that each row reads scores that are still independent.
    for (const i of [...coupled].reverse()) {
      const [row, column] = [factor[i], columns[i]];
      const terms = coupled.filter((j) => j <= i && row[j] !== 0);
      for (let k = 0; k < count; k++) {
        let score = 0;
        for (const j of terms) score += row[j] * columns[j][k];
        column[k] = clamp(cdf(score), 2 ** -53, 1 - 2 ** -53);
      }
    }
  };
}

function checkedMatrix(matrix: Matrix, names: readonly string[], place: Place): Matrix {
  const { length } = names;
  if (matrix.length !== length || matrix.some((row) => row.length !== length)) {
    throw place.error(
      `The matrix must be ${length} × ${length}, with a row and a column for each varied parameter.`,
      'Follow the order of "vary", or name the pairs, as in { a: { b: 0.5 } }.',
    );
  }
  for (const [i, row] of matrix.entries()) {
    if (row[i] !== 1) throw place.at(i, i).error(`The diagonal holds ${row[i]}.`, "Write 1 here.");
    const j = row.findIndex((entry, k) => entry !== matrix[k][i]);
    if (j >= 0) throw place.at(i, j).error(twoValues(names[i], names[j]), "Make the matrix symmetric.");
  }
  return matrix;
}

function matrixOfPairs(
  pairs: Exclude<Correlation, unknown[]>,
  names: readonly string[],
  place: Place,
): Matrix {
  const indexOf = (name: string, at: Place): number => {
    if (names.includes(name)) return names.indexOf(name);
    throw at.error(`"${name}" is not a varied parameter.`, suggest(name, names));
  };
  const matrix = names.map((_, i) => names.map((_, j): number | undefined => (i === j ? 1 : undefined)));
  for (const [first, partners] of Object.entries(pairs)) {
    const i = indexOf(first, place.at(first));
    for (const [second, value] of Object.entries(partners)) {
      const at = place.at(first, second);
      const j = indexOf(second, at);
      if ((matrix[i][j] ?? value) !== value) {
        const problem = i === j ? "A parameter's correlation with itself is 1." : twoValues(first, second);
        throw at.error(problem, "Remove this entry.");
      }
      matrix[i][j] = matrix[j][i] = value;
    }
  }
  return matrix.map((row) => row.map((entry) => entry ?? 0));
}

const twoValues = (a: string, b: string): string => `"${a}" and "${b}" have two different correlations.`;

function cholesky(matrix: Matrix, names: readonly string[], place: Place): Matrix {
  const factor = matrix.map((row) => row.map(() => 0));
  for (let i = 0; i < matrix.length; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i][j];
      for (let k = 0; k < j; k++) rest -= factor[i][k] * factor[j][k];
      if (i === j && rest < SMALLEST_PIVOT) {
        throw place.error(
          `The correlation matrix is not positive definite: the correlations of "${names[i]}" with ${names.slice(0, i).join(", ")} are perfect or contradict each other.`,
          'Weaken them; a pair that is not listed counts as 0. Write a parameter that follows from others under the model\'s "define".',
        );
      }
      factor[i][j] = i === j ? Math.sqrt(rest) : rest / factor[j][j];
    }
  }
  return factor;
}
