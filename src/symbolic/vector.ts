import { abs, add, type Expr, finite, max, mul, type Operand, select, sub, ZERO } from "./expr.js";

export type Vector = readonly Expr[];

export const zeros = (size: number): Vector => Array.from({ length: size }, () => ZERO);
export const plus = (a: Vector, b: Vector): Vector => a.map((x, i) => add(x, b[i]));
export const minus = (a: Vector, b: Vector): Vector => a.map((x, i) => sub(x, b[i]));
export const scaled = (factor: Operand, a: Vector): Vector => a.map((x) => mul(factor, x));
export const sum = (terms: Vector): Expr => terms.reduce((total, term) => add(total, term), ZERO);
export const dot = (a: readonly Operand[], b: Vector): Expr => sum(b.map((x, i) => mul(a[i], x)));
export const choose = (condition: Expr, a: Vector, b: Vector): Vector =>
  a.map((x, i) => select(condition, x, b[i]));

/** The largest magnitude. */
export const largest = (a: Vector): Expr => (a.length ? a.map(abs).reduce((x, y) => max(x, y)) : ZERO);

/** Tests a sum, which unlike a maximum never drops a NaN. */
export const allFinite = (a: Vector): Expr => finite(sum(a.map(abs)));

/**
 * Σ weights[j] · vectors[j], over the vectors given. Those with the same weight are added first, but
 * for the last: it is usually the newest, and should wait for as few operations as possible.
 */
export function combination(weights: readonly Operand[], vectors: readonly Vector[]): Vector {
  const last = vectors.length - 1;
  const groups = new Map<Operand, Vector>();
  for (const [j, vector] of vectors.slice(0, last).entries()) {
    const others = groups.get(weights[j]);
    groups.set(weights[j], others ? plus(others, vector) : vector);
  }
  const terms = [...groups, [weights[last], vectors[last]] as const];
  return vectors[0].map((_, i) => sum(terms.map(([weight, vector]) => mul(weight, vector[i]))));
}

/** Σ coefficients[k] · x^k, by Horner's rule. */
export function polynomial(coefficients: readonly Operand[], x: Expr): Expr {
  return coefficients.reduceRight<Expr>((value, coefficient) => add(coefficient, mul(value, x)), ZERO);
}
