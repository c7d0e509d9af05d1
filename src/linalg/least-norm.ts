// The damped least-norm solution, for rows that are mostly zeros. Dense factors would take minutes for a long chain.
import { combination, type Numbers, type Rows, supportOf } from "./dense.js";

/** A row of a lower triangle, from the column `first` to the diagonal. */
interface Profile {
  readonly first: number;
  readonly entries: number[];
}

/** Cholesky's factor of A Aᵀ + damping · I. It has no entry to the left of a row's first in the matrix. */
function normalFactor(rows: Rows, damping: number): Profile[] {
  const factor: Profile[] = [];
  for (const [j, row] of rows.entries()) {
    const support = supportOf(row);
    const products = rows
      .slice(0, j + 1)
      .map((other) => support.reduce((sum, c) => sum + row[c] * other[c], 0));
    const first = products.findIndex((product, k) => product !== 0 || k === j);
    const entries: number[] = [];
    let squares = 0;
    for (let k = first; k < j; k++) {
      const above = factor[k];
      let sum = 0;
      for (let i = Math.max(first, above.first); i < k; i++)
        sum += above.entries[i - above.first] * entries[i - first];
      const entry = (products[k] - sum) / above.entries[k - above.first];
      entries.push(entry);
      squares += entry * entry;
    }
    entries.push(Math.sqrt(products[j] + damping - squares));
    factor.push({ first, entries });
  }
  return factor;
}

/** Aᵀ (A Aᵀ + damping · I)⁻¹ b. It is NaN where the damping is too small to keep the matrix definite. */
export function dampedLeastNorm(rows: Rows, b: Numbers, damping: number): number[] {
  const factor = normalFactor(rows, damping);
  const y = [...b];
  for (const [k, { first, entries }] of factor.entries()) {
    for (let i = first; i < k; i++) y[k] -= y[i] * entries[i - first];
    y[k] /= entries[k - first];
  }
  for (let k = y.length - 1; k >= 0; k--) {
    for (let i = k + 1; i < y.length; i++)
      if (factor[i].first <= k) y[k] -= y[i] * factor[i].entries[k - factor[i].first];
    y[k] /= factor[k].entries[k - factor[k].first];
  }
  return combination(y, rows);
}
