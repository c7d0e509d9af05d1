import { abs, div, type Expr, FALSE, gt, le, mul, neg, not, select, sub, ZERO } from "../expr.js";
import type { Vector } from "../vector.js";
import { REAL } from "./field.js";
import { bordered, eliminate } from "./lu.js";
import type { Sparse } from "./sparse.js";
import { times } from "./sparse.js";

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
  /** Rows from this one on may be zero, or follow from those before them. They are then left out, with no fault. */
  readonly firstOptional?: number;
  /** What to add to the pivot of a row that is not optional. A huge compliance leaves the row without effect. */
  compliance?(row: number, pivot: RowPivot): Expr;
}

/** What is new in a row of B M⁻¹ Bᵀ, and the diagonal entry that it was left of. */
export interface RowPivot {
  readonly size: Expr;
  readonly terms: Expr;
}

export interface SaddleFactors {
  /** Whether each pivot is sound: the coordinates' first, then the constraints'. */
  readonly pivotOk: Vector;
  /** Those of the rows that are not optional, without any compliance. */
  readonly rowPivots: readonly RowPivot[];
  /** For each optional row, whether it counts. */
  readonly counted?: Vector;
  /** Solves  mass x + forceRowsᵀ y = top,  rows x = bottom. */
  solve(top: Vector, bottom: Vector): { x: Vector; y: Vector };
}

/** The optional rows that prescribe a coordinate which no other row has, each with that coordinate. */
function prescribingRows(rows: Sparse, firstOptional: number): Map<number, number> {
  const uses = new Map<number, number>();
  for (const row of rows) for (const j of row.keys()) uses.set(j, (uses.get(j) ?? 0) + 1);
  return new Map(
    rows.flatMap((row, i) => {
      const [j] = row.keys();
      return i >= firstOptional && row.size === 1 && uses.get(j) === 1 ? [[i, j] as const] : [];
    }),
  );
}

const inverseIf = (usable: Expr, value: Expr): Expr => select(usable, div(1, select(usable, value, 1)), 0);

/**
 * Each pivot is judged against its own terms. That test does not change when rows and columns are
 * rescaled, so it is the test on the equilibrated matrix, and units cannot decide it.
 */
export function factorSaddle({ mass, rows, forceRows = rows }: Saddle, pivoting: Pivoting): SaddleFactors {
  const { tolerance, skipLost, firstOptional = rows.length } = pivoting;
  const n = mass.length;
  // A row that prescribes one coordinate needs no elimination: that coordinate is passed over while the row counts.
  const prescribing = prescribingRows(rows, firstOptional);
  const counted = new Map([...prescribing].map(([i, j]) => [i, gt(abs(rows[i].get(j) ?? ZERO), 0)]));
  const isPrescribed = new Map([...prescribing].map(([i, j]) => [j, counted.get(i) ?? FALSE]));
  const bordering = [...rows.keys()].filter((i) => !prescribing.has(i));
  const [own, forcing] = [rows, forceRows].map((all) => bordering.map((i) => all[i]));
  const matrix = bordered(mass, own, forcing);
  // A coordinate's pivot starts at its mass; a constraint's is built up by its coordinates.
  const magnitude = matrix.map((row, i) => row.get(i) ?? ZERO);
  const pivotOk: Expr[] = [];
  const rowPivots: RowPivot[] = [];
  const softened = (k: number, pivot: Expr): Expr => {
    if (k < n || k >= n + firstOptional) return pivot;
    rowPivots[k - n] = { size: neg(pivot), terms: abs(magnitude[k]) };
    return sub(pivot, pivoting.compliance?.(k - n, rowPivots[k - n]) ?? ZERO);
  };
  const solve = eliminate(REAL, matrix, n, {
    optional: n + firstOptional,
    invert(k, own) {
      const pivot = softened(k, own);
      const floor = own === magnitude[k] ? ZERO : mul(tolerance, abs(magnitude[k]));
      // A NaN passes, so that an overflow is reported as one.
      const sound = not(le(k < n ? pivot : neg(pivot), floor));
      if (k >= n + firstOptional) counted.set(bordering[k - n], sound);
      else pivotOk[k] = sound;
      const inverse = skipLost || k >= n + firstOptional ? inverseIf(sound, pivot) : div(1, pivot);
      return select(isPrescribed.get(k) ?? FALSE, 0, inverse);
    },
    onDiagonal(i, k, term) {
      if (i >= n && k < n) magnitude[i] = sub(magnitude[i], term);
    },
  });
  const over = (entries: Sparse, i: number, j: number): Expr =>
    inverseIf(counted.get(i) ?? FALSE, entries[i].get(j) ?? ZERO);
  return {
    pivotOk,
    rowPivots,
    counted: rows.slice(firstOptional).map((_, i) => counted.get(firstOptional + i) ?? FALSE),
    solve(top, bottom) {
      const prescribed = new Map([...prescribing].map(([i, j]) => [j, mul(bottom[i], over(rows, i, j))]));
      const unknowns = solve([...top, ...bordering.map((i) => bottom[i])], prescribed);
      const x = unknowns.slice(0, n);
      const y = new Map(bordering.map((i, k) => [i, unknowns[n + k]]));
      for (const [i, j] of prescribing)
        y.set(i, mul(sub(top[j], times([mass[j]], x)[0]), over(forceRows, i, j)));
      return { x, y: rows.map((_, i) => y.get(i) ?? ZERO) };
    },
  };
}
