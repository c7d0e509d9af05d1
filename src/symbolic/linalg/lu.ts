// Sparse LDU factors as expressions, in an order fixed when the kernel is built.
import { add, type Expr, le, mul, not, TRUE, ZERO } from "../expr.js";
import type { Field } from "./field.js";

export type Rows<T> = readonly ReadonlyMap<number, T>[];

/**
 * Minimum-degree order. Unknowns from `free` on are multipliers, and each waits for the coordinates
 * in its row. Every leading block is then itself a regular saddle-point matrix, so no pivot search
 * is needed, and a chain fills in O(n). Those from `optional` on also wait for all the other multipliers,
 * so that a pivot which is lost is one of theirs.
 */
function eliminationOrder(matrix: Rows<unknown>, free: number, optional: number): number[] {
  const neighbours = matrix.map(() => new Set<number>());
  for (const [i, row] of matrix.entries()) {
    for (const j of row.keys()) {
      if (i === j) continue;
      neighbours[i].add(j);
      neighbours[j].add(i);
    }
  }
  const waiters = neighbours.map((others, j) => (j < free ? [...others].filter((i) => i >= free) : []));
  const awaited = neighbours.map((others, i) => (i < free ? 0 : [...others].filter((j) => j < free).length));
  for (let i = optional; i < matrix.length; i++) {
    for (let j = free; j < optional; j++) waiters[j].push(i);
    awaited[i] += optional - free;
  }
  const left = new Set(matrix.keys());
  const order: number[] = [];
  while (left.size > 0) {
    let best = -1;
    for (const i of left)
      if (awaited[i] === 0 && (best < 0 || neighbours[i].size < neighbours[best].size)) best = i;
    for (const i of neighbours[best]) {
      for (const j of neighbours[best]) if (i !== j) neighbours[i].add(j);
      neighbours[i].delete(best);
    }
    for (const i of waiters[best]) awaited[i]--;
    left.delete(best);
    order.push(best);
  }
  return order;
}

export interface Elimination<T> {
  /** The first multiplier whose row may be zero, or follow from the others. */
  readonly optional?: number;
  /** Gives 1/pivot for unknown k, and may judge the pivot on the way. */
  invert(k: number, pivot: T): T;
  /** Tells that eliminating k took `term` from the diagonal entry of i. */
  onDiagonal(i: number, k: number, term: T): void;
}

/**
 * Gives a function that solves the system. A symmetric matrix costs half, since equal nodes are shared.
 * An unknown whose pivot was inverted to zero takes its value from `prescribed`.
 */
export function eliminate<T>(
  field: Field<T>,
  given: Rows<T>,
  free: number,
  hooks: Elimination<T>,
): (right: readonly T[], prescribed?: ReadonlyMap<number, T>) => T[] {
  const zero = field.of(ZERO);
  const matrix = given.map((row) => new Map(row));
  const entry = (i: number, j: number): T => matrix[i].get(j) ?? zero;
  const columns = matrix.map(() => new Set<number>());
  for (const [i, row] of matrix.entries()) for (const j of row.keys()) columns[j].add(i);

  const steps = eliminationOrder(matrix, free, Math.min(hooks.optional ?? matrix.length, matrix.length)).map(
    (k) => {
      const inverse = hooks.invert(k, entry(k, k));
      const right = [...matrix[k]].filter(([j]) => j !== k);
      const below = [...columns[k]].filter((i) => i !== k).map((i) => [i, entry(i, k)] as const);
      const upper = new Map(right.map(([j, value]) => [j, field.mul(value, inverse)]));
      for (const [i, left] of below) {
        for (const [j, value] of right) {
          const mirrored = i < j && field.same(left, entry(k, i)) && field.same(value, entry(j, k));
          const term = mirrored
            ? field.mul(value, upper.get(i) ?? zero)
            : field.mul(left, upper.get(j) ?? zero);
          matrix[i].set(j, field.sub(entry(i, j), term));
          columns[j].add(i);
          if (i === j) hooks.onDiagonal(i, k, term);
        }
      }
      for (const [i] of below) matrix[i].delete(k);
      for (const [j] of right) columns[j].delete(k);
      return { k, inverse, below, upper };
    },
  );

  return (right, prescribed) => {
    const unknowns = [...right];
    for (const { k, inverse, below } of steps) {
      unknowns[k] = field.add(field.mul(unknowns[k], inverse), prescribed?.get(k) ?? zero);
      for (const [i, value] of below) unknowns[i] = field.sub(unknowns[i], field.mul(value, unknowns[k]));
    }
    for (const { k, upper } of steps.toReversed()) {
      for (const [j, value] of upper) unknowns[k] = field.sub(unknowns[k], field.mul(value, unknowns[j]));
    }
    return unknowns;
  };
}

export interface Factors<T> {
  /** For each unknown, whether its pivot stands clear of the rounding in the terms it was formed from. */
  readonly pivotOk: readonly Expr[];
  solve(right: readonly T[]): T[];
}

/**
 * For Newton matrices, whose pivots may have any sign. Each is the mass matrix's pivot in the limit of
 * a short step, so a lost one is mended by shortening the step.
 */
export function factorGeneral<T>(
  field: Field<T>,
  matrix: Rows<T>,
  free: number,
  tolerance: number,
  optional = matrix.length,
): Factors<T> {
  const terms = matrix.map((row, i) => field.modulus(row.get(i) ?? field.of(ZERO)));
  const pivotOk: Expr[] = [];
  const solve = eliminate(field, matrix, free, {
    optional,
    invert(k, pivot) {
      const sound = not(le(field.modulus(pivot), mul(tolerance, terms[k])));
      pivotOk[k] = k < optional ? sound : TRUE;
      if (k < optional) return field.inverse(pivot);
      return field.select(sound, field.inverse(field.select(sound, pivot, field.of(1))), field.of(0));
    },
    onDiagonal(i, _, term) {
      terms[i] = add(terms[i], field.modulus(term));
    },
  });
  return { pivotOk, solve };
}

/** The rows of  [ top  forceRowsᵀ ; rows  0 ]. */
export function bordered<T>(top: Rows<T>, rows: Rows<T>, forceRows: Rows<T>): Rows<T> {
  const matrix = [...top, ...rows].map((row) => new Map(row));
  for (const [k, row] of forceRows.entries())
    for (const [j, entry] of row) matrix[j].set(top.length + k, entry);
  return matrix;
}

/** Σ weight · matrix, for real matrices of one shape. */
export function weightedSum<T>(field: Field<T>, terms: readonly (readonly [T, Rows<Expr>])[]): Rows<T> {
  const sum = terms[0][1].map(() => new Map<number, T>());
  for (const [weight, matrix] of terms) {
    for (const [i, row] of matrix.entries()) {
      for (const [j, entry] of row)
        sum[i].set(j, field.add(sum[i].get(j) ?? field.of(ZERO), field.mul(weight, field.of(entry))));
    }
  }
  return sum;
}
