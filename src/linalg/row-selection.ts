// Chooses independent rows by Gram and Schmidt's process. Each row keeps what is new in it, and the sum of rows that this is.
import { dot, type Numbers, type Rows } from "./dense.js";

/** A row is taken when this much of it is new, in turn: clear cases first, so that they set the basis. */
const NOVELTIES = [0.3, 0.03, 1e-3];

export interface ReducedRow {
  /** The part of the row that is orthogonal to those taken before it. */
  readonly fresh: number[];
  /** The weights of the rows whose sum is `fresh`. */
  readonly weights: number[];
}

/** The rows have length 1. Those of a lower group are taken first. */
export function selectRows(
  rows: Rows,
  groups: Numbers,
  leastNovelty = 1e-6,
): Record<"taken" | "left", ReadonlyMap<number, ReducedRow>> {
  const all = [...rows.keys()];
  const left = new Map(
    all.map((i) => [i, { fresh: [...rows[i]], weights: all.map((k) => Number(k === i)) }]),
  );
  const taken = new Map<number, ReducedRow>();
  for (const group of [...new Set(groups)].sort((a, b) => a - b)) {
    const members = all.filter((i) => groups[i] === group);
    for (const novelty of [...NOVELTIES.filter((clear) => clear > leastNovelty), leastNovelty]) {
      for (const i of members) {
        const row = left.get(i);
        const squared = row ? dot(row.fresh, row.fresh) : 0;
        if (!row || squared < novelty ** 2) continue;
        taken.set(i, row);
        left.delete(i);
        for (const { fresh, weights } of left.values()) {
          const share = dot(fresh, row.fresh) / squared;
          if (share === 0) continue;
          for (let j = 0; j < fresh.length; j++) fresh[j] -= share * row.fresh[j];
          for (let k = 0; k < weights.length; k++) weights[k] -= share * row.weights[k];
        }
      }
    }
  }
  return { taken, left };
}
