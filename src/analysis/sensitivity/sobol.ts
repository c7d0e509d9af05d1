// Sobol indices, by the estimators that SALib uses. With y measured from the mean of all rows, and V the
// variance of the A and B rows:
//   S1ᵢ = mean(B (ABᵢ − A)) / V
//   STᵢ = mean((ABᵢ − A)²) / 2V
//   S2ᵢⱼ = mean(BAᵢ ABⱼ − A B) / V − S1ᵢ − S1ⱼ

import type { Factors } from "../../sampling/designs/groups.js";
import { saltelliRows, takenFromB } from "../../sampling/designs/saltelli.js";
import { shiftedSquares } from "../moments.js";
import { type Estimator, ROUNDING, type Term } from "./estimator.js";

export function sobolEstimator(factors: Factors, secondOrder: boolean): Estimator {
  const d = factors.names.length;
  const rows = saltelliRows(d, secondOrder);
  const last = rows - 1;
  const parameters = Array.from({ length: d }, (_, i) => i);
  const patterns = parameters.map((i) => takenFromB(i, d, secondOrder));
  const pairs = secondOrder ? parameters.flatMap((i) => parameters.slice(i + 1).map((j) => [i, j])) : [];
  const terms = [
    ...parameters.map((parameter): Term => ({ index: "S1", parameter })),
    ...parameters.map((parameter): Term => ({ index: "ST", parameter })),
    ...pairs.map(([parameter, parameter2]): Term => ({ index: "S2", parameter, parameter2 })),
  ];
  // The sums are of each row, of A² + B², and of each term's product.
  const [squares, products] = [rows, rows + 1];

  return {
    rows,
    factors: factors.names,
    blockName: "base samples",
    terms,
    sumCount: products + terms.length,
    fewestBlocks: 128,
    fits(values, parameter) {
      const fromB = patterns[factors.of[parameter]];
      for (let row = 1; row < last; row++) if (values[row] !== values[fromB[row] * last]) return false;
      return true;
    },
    originOf: (y) => y.slice(0, 1),
    add(y, _, origins, sums, at) {
      const origin = origins[0];
      const a = y[0] - origin;
      const b = y[last] - origin;
      for (let row = 0; row < rows; row++) sums[at + row] += y[row] - origin;
      sums[at + squares] += a * a + b * b;
      for (let i = 0; i < d; i++) {
        const change = y[1 + i] - y[0];
        sums[at + products + i] += b * change;
        sums[at + products + d + i] += change * change;
      }
      for (let k = 0; k < pairs.length; k++) {
        const crossed = (y[1 + d + pairs[k][0]] - origin) * (y[1 + pairs[k][1]] - origin);
        sums[at + products + 2 * d + k] += crossed - a * b;
      }
    },
    shift(sums, count, [from], [to]) {
      const shift = from - to;
      const base = sums[0] + sums[last];
      sums[squares] = shiftedSquares(sums[squares], base, 2 * count, shift);
      for (let i = 0; i < d; i++) sums[products + i] += shift * (sums[1 + i] - sums[0]);
      for (const [k, [i, j]] of pairs.entries())
        sums[products + 2 * d + k] += shift * (sums[1 + d + i] + sums[1 + j] - base);
      for (let row = 0; row < rows; row++) sums[row] += count * shift;
    },
    estimate(sums, count, [origin], indices) {
      const base = sums[0] + sums[last];
      const variance = sums[squares] / (2 * count) - (base / (2 * count)) ** 2;
      if (variance <= (ROUNDING * origin) ** 2) return false;

      let mean = 0;
      for (let row = 0; row < rows; row++) mean += sums[row] / (rows * count);
      const scale = count * variance;
      for (let i = 0; i < d; i++) {
        indices[i] = (sums[products + i] - mean * (sums[1 + i] - sums[0])) / scale;
        indices[d + i] = sums[products + d + i] / (2 * scale);
      }
      for (const [k, [i, j]] of pairs.entries()) {
        const closed = sums[products + 2 * d + k] - mean * (sums[1 + d + i] + sums[1 + j] - base);
        indices[2 * d + k] = closed / scale - indices[i] - indices[j];
      }
      return true;
    },
  };
}
