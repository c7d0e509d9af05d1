// Chooses independent rows by Gram and Schmidt's process. Each row keeps what is new in it, and the sum of rows that this is.
import { dot, type Numbers, type Rows, supportOf } from "./dense.js";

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
  const reduced = rows.map((row, i) => ({
    fresh: [...row],
    weights: new Array<number>(rows.length).fill(0).with(i, 1),
  }));
  const left = new Map(reduced.entries());
  // Most rows of a long chain stay as sparse as they came until their neighbours are taken.
  const supports: (number[] | undefined)[] = rows.map(supportOf);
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
        const [columns, sources] = [supportOf(row.fresh), supportOf(row.weights)];
        for (const other of left.keys()) {
          const { fresh, weights } = reduced[other];
          let product = 0;
          for (const j of supports[other] ?? columns) product += fresh[j] * row.fresh[j];
          const share = product / squared;
          if (share === 0) continue;
          supports[other] = undefined;
          for (const j of columns) fresh[j] -= share * row.fresh[j];
          for (const k of sources) weights[k] -= share * row.weights[k];
        }
      }
    }
  }
  return { taken, left };
}
