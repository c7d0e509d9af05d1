// The linear system of one step of a heavily damped motion, by the implicit Euler method with a step of 1/σ:
//   (σ M + K) Δq + Bᵀ Δλ = top,   B Δq = bottom.
import { type Precision, pivotTolerance } from "../../../kernel/precision.js";
import {
  abs,
  add,
  and,
  asReal,
  div,
  type Expr,
  gt,
  lt,
  mul,
  ONE,
  select,
  square,
  ZERO,
} from "../../../symbolic/expr.js";
import { REAL } from "../../../symbolic/linalg/field.js";
import { bordered, eliminate, weightedSum } from "../../../symbolic/linalg/lu.js";
import { diagonal, mapEntries, plusGram, type Sparse } from "../../../symbolic/linalg/sparse.js";
import { largest, plus, scaled, sum, type Vector } from "../../../symbolic/vector.js";
import { rowWeights } from "../assembly.js";

export interface Matrices {
  /** M, K and B. K need not be symmetric or regular, and rows of B may be zero or depend on each other. */
  readonly metric: Sparse;
  readonly stiffness: Sparse;
  readonly rows: Sparse;
  readonly held: ReadonlySet<number>;
}

const [OUTWEIGHING, ROUNDINGS] = [4, 16];

export const diagonalOf = (matrix: Sparse): Vector => matrix.map((row, i) => abs(row.get(i) ?? ZERO));

export class DampedSystem {
  /** Roughly the largest eigenvalue of M⁻¹K. */
  readonly stiffest: Expr;
  /** What stands beside K: σ M, and enough to hide the rounding of K where that is singular. */
  readonly damping: Sparse;
  /** The eigenvalues of M⁻¹K below −σ, among the motions that B allows. Unless K is symmetric, only its parity is sure. */
  readonly unstableModes: Expr;
  private readonly penalties: Vector;
  private readonly solveBordered: (right: Vector) => Vector;

  constructor({ metric, stiffness, rows, held }: Matrices, sigma: Expr, precision: Precision) {
    const n = metric.length;
    const [masses, own] = [diagonalOf(metric), diagonalOf(stiffness)];
    const rates = own.map((entry, i) => select(gt(masses[i], 0), div(entry, masses[i]), 0));
    this.stiffest = largest(rates);

    // Bᵀ diag(ρ) B changes no solution. It outweighs K in the directions that the constraints forbid, where that may
    // have any sign, and gives a pivot to those that K leaves out.
    const least = add(sigma, mul(precision.epsilon ** 0.25, this.stiffest));
    this.penalties = rowWeights({ jacobian: rows, metric }).map((weight, k) => {
      const nearby = sum([...rows[k]].map(([j, entry]) => mul(div(square(entry), masses[j]), rates[j])));
      return mul(weight, add(least, mul(OUTWEIGHING, mul(weight, nearby))));
    });
    const free = mapEntries(rows, (entry, _, j) => (held.has(j) ? ZERO : entry));
    const elastic = plusGram(stiffness, free, this.penalties);
    const rounding = diagonal(scaled(ROUNDINGS * precision.epsilon, diagonalOf(elastic)));
    this.damping = weightedSum(REAL, [
      [sigma, metric],
      [ONE, rounding],
    ]);
    const top = weightedSum(REAL, [
      [ONE, this.damping],
      [ONE, elastic],
    ]);
    const matrix = bordered(
      mapEntries(top, (entry, i, j) => (held.has(i) || held.has(j) ? ZERO : entry)),
      free,
      free,
    );

    // What a row has on held coordinates counts among its terms, or rounding on the others would pass for a constraint.
    const terms = rows.map((row) =>
      sum(
        [...row].map(([j, entry]) =>
          held.has(j) ? div(square(entry), mul(add(sigma, this.stiffest), masses[j])) : ZERO,
        ),
      ),
    );
    // By Sylvester's law, a stable system has as many negative pivots as it has rows that count.
    const excess: Expr[] = [];
    this.solveBordered = eliminate(REAL, matrix, n, {
      invert(k, pivot) {
        if (held.has(k)) return ZERO;
        const counts = gt(abs(pivot), k < n ? precision.tiny : mul(pivotTolerance(precision), terms[k - n]));
        excess.push(k < n ? asReal(lt(pivot, 0)) : select(and(counts, gt(pivot, 0)), -1, 0));
        return select(counts, div(1, select(counts, pivot, 1)), 0);
      },
      onDiagonal(i, _, term) {
        if (i >= n) terms[i - n] = add(terms[i - n], abs(term));
      },
    });
    this.unstableModes = sum(excess);
  }

  solve(top: Vector, bottom: Vector): { q: Vector; multipliers: Vector } {
    const unknowns = this.solveBordered([...top, ...bottom]);
    const penalised = bottom.map((entry, i) => mul(this.penalties[i], entry));
    return { q: unknowns.slice(0, top.length), multipliers: plus(unknowns.slice(top.length), penalised) };
  }
}
