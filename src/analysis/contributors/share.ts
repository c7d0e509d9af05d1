// Var(E[y | x]) / Var(y), with E[y | x] taken as a straight line in each stratum of x.

import { studentQuantile } from "../intervals.js";
import { shiftedSquares } from "../moments.js";
import { ROUNDING } from "../sensitivity/estimator.js";
import { MOST_STRATA } from "./strata.js";
import { CELL, GROUPS, N, PER_PARAMETER, type ResponseSums, X, XX, XY, Y } from "./sums.js";

/** Neighbouring strata are joined until they have this many members, but for those of single values. */
const FEWEST_IN_A_STRATUM = 128;
/** With fewer members than this, a sample has no shares. */
const FEWEST_MEMBERS = 8;

export interface Share {
  readonly value: number;
  /** Half the width of its 95% interval. */
  readonly margin: number;
}

/** A grid is the whole population. A Sobol design spreads the other parameters evenly over each stratum, so that lines fit little noise. */
export type Draws = "all" | "even" | "random";

/** The sums of each stratum over all groups but one, with x measured from the start of the first of each `joined` strata. */
function pooled(cells: Float64Array, starts: Float64Array, joined: number, without: number): Float64Array {
  const sums = new Float64Array(MOST_STRATA * CELL);
  for (let group = 0; group < GROUPS; group++)
    for (let stratum = 0; group !== without && stratum < starts.length; stratum++) {
      const first = stratum - (stratum % joined);
      const [from, to, shift] = [
        (group * MOST_STRATA + stratum) * CELL,
        first * CELL,
        starts[stratum] - starts[first],
      ];
      sums[to + N] += cells[from + N];
      sums[to + X] += cells[from + X] + shift * cells[from + N];
      sums[to + XX] += shiftedSquares(cells[from + XX], cells[from + X], cells[from + N], shift);
      sums[to + Y] += cells[from + Y];
      sums[to + XY] += cells[from + XY] + shift * cells[from + Y];
    }
  return sums;
}

/** NaN if y does not vary. A share that is lessened by what lines would explain of noise may be negative. */
function explained(sums: Float64Array, squares: number, origin: number, lessNoise: boolean): number {
  let [count, total, fitted, coefficients] = [0, 0, 0, 0];
  for (let at = 0; at < sums.length; at += CELL) {
    const [n, x, xx, y, xy] = sums.subarray(at, at + CELL);
    if (n === 0) continue;
    const spread = xx - (x * x) / n;
    const hasSlope = n > 1 && spread > 1e-9 * xx;
    count += n;
    total += y;
    fitted += (y * y) / n + (hasSlope ? (xy - (x * y) / n) ** 2 / spread : 0);
    coefficients += hasSlope ? 2 : 1;
  }
  const scatter = squares - (total * total) / count;
  if (!(scatter / count > (ROUNDING * origin) ** 2)) return Number.NaN;
  const residual = (squares - fitted) / scatter;
  return 1 - (lessNoise ? (residual * (count - 1)) / (count - coefficients) : residual);
}

/** Undefined if the output does not vary, or has too few values. */
export function shareOfVariance(
  { cells, squares, origin = 0 }: ResponseSums,
  parameter: number,
  starts: Float64Array,
  draws: Draws,
): Share | undefined {
  const isSample = draws !== "all";
  const own = cells.subarray(parameter * PER_PARAMETER, (parameter + 1) * PER_PARAMETER);
  const count = own.reduce((sum, value, k) => (k % CELL === N ? sum + value : sum), 0);
  if (isSample && count < FEWEST_MEMBERS) return undefined;
  const affordable = Math.max(2, count / (starts.length < MOST_STRATA ? 4 : FEWEST_IN_A_STRATUM));
  const joined = isSample ? 2 ** Math.max(0, Math.ceil(Math.log2(starts.length / affordable))) : 1;
  const without = (group: number, lessNoise = isSample): number =>
    explained(
      pooled(own, starts, joined, group),
      squares.reduce((sum, part, k) => (k === group ? sum : sum + part), 0),
      origin,
      lessNoise,
    );
  const [value, lessened] = [without(-1, draws === "random"), without(-1)];
  if (!Number.isFinite(value)) return undefined;

  // The jackknife.
  const others = Array.from({ length: GROUPS }, (_, group) => without(group));
  const mean = others.reduce((sum, other) => sum + other) / GROUPS;
  const variance = ((GROUPS - 1) / GROUPS) * others.reduce((sum, other) => sum + (other - mean) ** 2, 0);
  return {
    value,
    margin: Number.isFinite(variance)
      ? studentQuantile(GROUPS - 1) * Math.sqrt(variance) + (value - lessened)
      : 1,
  };
}
