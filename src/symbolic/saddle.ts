import { abs, add, div, type Expr, le, mul, neg, not, same, select, sub, ZERO } from "./expr.js";
import type { Sparse } from "./sparse.js";
import { sum, type Vector } from "./vector.js";

/**
 * The matrix  [ mass   forceRowsᵀ ]  of constrained motion. The two sets of rows are one Jacobian,
 *             [ rows       0      ]  except in a half-explicit stage, which takes it at two points.
 */
export interface Saddle {
  readonly mass: Sparse;
  readonly rows: Sparse;
  readonly forceRows?: Sparse;
}

export interface Pivoting {
  /** A pivot below this fraction of the terms it was formed from is lost in rounding. */
  readonly tolerance: number;
  /** Leave out the equation of a lost pivot, and set its unknown to zero. */
  readonly skipLost?: boolean;
}

export interface SaddleFactors {
  /** Whether each pivot is sound: the coordinates' first, then the constraints'. */
  readonly sound: Vector;
  /** Solves  mass x + forceRowsᵀ y = top,  rows x = bottom. */
  solve(top: Vector, bottom: Vector): { x: Vector; y: Vector };
}

/**
 * Minimum-degree order, in which a constraint waits for its coordinates. Each leading block is then
 * itself a regular saddle-point matrix, so no pivot search is needed, and a chain fills in O(n).
 */
function eliminationOrder(matrix: Sparse, coordinates: number): number[] {
  const neighbours = matrix.map(() => new Set<number>());
  for (const [i, row] of matrix.entries()) {
    for (const j of row.keys()) {
      if (i === j) continue;
      neighbours[i].add(j);
      neighbours[j].add(i);
    }
  }
  const awaited = neighbours.map((others, i) => (i < coordinates ? [] : [...others]));
  const left = new Set(matrix.keys());
  const order: number[] = [];
  while (left.size > 0) {
    let best = -1;
    for (const i of left) {
      const better = best < 0 || neighbours[i].size < neighbours[best].size;
      if (better && !awaited[i].some((j) => left.has(j))) best = i;
    }
    for (const i of neighbours[best]) {
      for (const j of neighbours[best]) if (i !== j) neighbours[i].add(j);
      neighbours[i].delete(best);
    }
    left.delete(best);
    order.push(best);
  }
  return order;
}

/**
 * Sparse LDU factors as expressions; a symmetric matrix costs half, since equal nodes are shared.
 * Each pivot is judged against its own terms. That test does not change when rows and columns are
 * rescaled, so it is the test on the equilibrated matrix, and units cannot decide it.
 */
export function factorSaddle({ mass, rows, forceRows = rows }: Saddle, pivoting: Pivoting): SaddleFactors {
  const n = mass.length;
  const matrix = [...mass, ...rows].map((row) => new Map(row));
  for (const [k, row] of forceRows.entries()) {
    for (const [j, entry] of row) matrix[j].set(n + k, entry);
  }
  const order = eliminationOrder(matrix, n);
  const entry = (i: number, j: number): Expr => matrix[i].get(j) ?? ZERO;
  const columns = matrix.map(() => new Set<number>());
  for (const [i, row] of matrix.entries()) for (const j of row.keys()) columns[j].add(i);

  // A coordinate's pivot starts at its mass; a constraint's is built up by its coordinates.
  const magnitude = matrix.map((_, i) => entry(i, i));
  const sound: Expr[] = [];
  const steps = order.map((k) => {
    const pivot = entry(k, k);
    const floor = pivot === magnitude[k] ? ZERO : mul(pivoting.tolerance, abs(magnitude[k]));
    // A NaN passes, so that an overflow is reported as one.
    sound[k] = not(le(k < n ? pivot : neg(pivot), floor));
    const inverse = pivoting.skipLost
      ? select(sound[k], div(1, select(sound[k], pivot, 1)), 0)
      : div(1, pivot);

    const right = [...matrix[k]].filter(([j]) => j !== k);
    const below = [...columns[k]].filter((i) => i !== k).map((i) => [i, entry(i, k)] as const);
    const upper = new Map(right.map(([j, value]) => [j, mul(value, inverse)]));
    for (const [i, left] of below) {
      for (const [j, value] of right) {
        const mirrored = i < j && same(left, entry(k, i)) && same(value, entry(j, k));
        const update = mirrored ? mul(value, upper.get(i) ?? ZERO) : mul(left, upper.get(j) ?? ZERO);
        matrix[i].set(j, sub(entry(i, j), update));
        columns[j].add(i);
        if (i === j && i >= n && k < n) magnitude[i] = sub(magnitude[i], update);
      }
    }
    for (const [i] of below) matrix[i].delete(k);
    for (const [j] of right) columns[j].delete(k);
    return { k, inverse, below, upper };
  });

  return {
    sound,
    solve(top, bottom) {
      const unknowns = [...top, ...bottom];
      for (const { k, inverse, below } of steps) {
        unknowns[k] = mul(unknowns[k], inverse);
        for (const [i, value] of below) unknowns[i] = sub(unknowns[i], mul(value, unknowns[k]));
      }
      for (const { k, upper } of steps.toReversed()) {
        unknowns[k] = add(unknowns[k], neg(sum([...upper].map(([j, value]) => mul(value, unknowns[j])))));
      }
      return { x: unknowns.slice(0, n), y: unknowns.slice(n) };
    },
  };
}
