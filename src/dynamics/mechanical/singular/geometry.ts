// How near a pose is to a singular one, whatever the masses and the units.
//
// The measure is σ², the least share of a row's usual size that is new in it. Rows are compared in a metric that
// balances the columns of B. Usual sizes come from poses beside the start, since a row can vanish altogether.
import type { Builder } from "../../../kernel/builder.js";
import type { Precision } from "../../../kernel/precision.js";
import { F64 } from "../../../kernel/precision.js";
import { filled, type Numbers, scattered } from "../../../linalg/dense.js";
import type { MechanicalProblem } from "../../../problem/mechanical.js";
import { reaches } from "../../../problem/reach.js";
import { domainOf } from "../../../symbolic/domain.js";
import type { Expr } from "../../../symbolic/expr.js";
import {
  and,
  constant,
  div,
  FALSE,
  finite,
  isConstant,
  le,
  max,
  min,
  mul,
  or,
  select,
  sqrt,
  square,
  sub,
  TRUE,
  ZERO,
} from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { evaluator, paired, substitution, symbolsOf } from "../../../symbolic/graph.js";
import type { RowPivot } from "../../../symbolic/linalg/saddle.js";
import { factorSaddle } from "../../../symbolic/linalg/saddle.js";
import type { Sparse } from "../../../symbolic/linalg/sparse.js";
import { diagonal, entriesOf, mapEntries } from "../../../symbolic/linalg/sparse.js";
import type { Vector } from "../../../symbolic/vector.js";
import { largest, sum } from "../../../symbolic/vector.js";
import { mobilities, reciprocal } from "../all-rows.js";

/** The poses beside the start are up to this many radians away, or this share of a length. */
const PROBE = 0.4;
const BALANCING_PASSES = 20;
/** A column with less than this share of every row, by mass, holds only rounding. */
const ROUNDING = 1e-24;

/** Below this σ², a pose is near a singular one. */
export const NEAR = 1e-2;

/** The rows that are always in force. */
export const fixedRows = ({ jacobian, firstOptionalRow }: MechanicalProblem): Sparse =>
  jacobian.slice(0, firstOptionalRow);

/** Tangents from the pose q to those beside it. */
function probes(problem: MechanicalProblem, q: Vector): Vector[] {
  const { space, layout, state } = problem;
  const reach = reaches(space, fixedRows(problem), layout.split(state).q, q);
  return [0, 1].map((seed) => scattered(reach.length, seed).map((share, j) => mul(PROBE * share, reach[j])));
}

/** Values for the nominal member. Modes and counts that it does not have are 0. */
export function nominalValues({
  jacobian,
  holonomic,
  mass,
  augmentation,
  nominal,
}: MechanicalProblem): (value: Expr) => number {
  const symbols = symbolsOf([...entriesOf([...jacobian, ...mass]), ...holonomic, ...augmentation]);
  return evaluator(new Map([...symbols.map((name) => [name, 0] as const), ...nominal]));
}

/** Weights w for which the rows and the columns of Bᵢⱼ²/wⱼ have like sums, by Sinkhorn's iteration. */
function balancedWeights(problem: MechanicalProblem, metric: Sparse): number[] {
  const { space, layout, state } = problem;
  const { q } = layout.split(state);
  const value = nominalValues(problem);
  const beside = probes(problem, q).map((offset) => substitution(paired(q, space.retract(q, offset))));
  const masses = metric.map((row, j) => Math.abs(value(row.get(j) ?? ZERO)) || 1);
  const squares = fixedRows(problem).map((row) => {
    const entries = [...row].map(([j, entry]) => {
      const values = [entry, ...beside.map((at) => at(entry))].map(value).filter(Number.isFinite);
      return { j, size: Math.max(0, ...values.map((x) => x * x)) };
    });
    const most = Math.max(...entries.map(({ j, size }) => size / masses[j]));
    return entries.filter(({ j, size }) => size / masses[j] > ROUNDING * most);
  });

  let weights = reaches(space, fixedRows(problem), q, q).map((reach) => value(reach) ** -2);
  for (let pass = 0; pass < BALANCING_PASSES; pass++) {
    const [old, sums] = [weights, filled(weights.length)];
    for (const row of squares) {
      const total = row.reduce((all, { j, size }) => all + size / old[j], 0);
      for (const { j, size } of row) sums[j] += size / total;
    }
    weights = sums.map((total, j) => total || old[j]);
  }
  return weights;
}

const orZero = (x: Expr, defined: Expr): Expr => select(and(defined, finite(x)), x, 0);

/** What a member finds of itself at its start. */
interface Sizes {
  /** The diagonal of B M⁻¹ Bᵀ, and the same in the balanced metric. */
  readonly byMass: Vector;
  readonly balanced: Vector;
  /** The least distance, in the balanced metric, over which a row changes by its own size. */
  readonly radius: Vector;
}

export class Geometry {
  private readonly weights: Numbers;
  private kept: Record<keyof Sizes, () => Vector> | undefined;

  constructor(
    private readonly problem: MechanicalProblem,
    private readonly metric: Sparse,
    private readonly precision: Precision,
  ) {
    this.weights = balancedWeights(problem, metric);
  }

  /** `at` binds a state at the start of the run. In a kernel, what is found is kept in variables. */
  begin(at: (state: Vector) => Substitution, kernel?: Builder): void {
    const { problem, weights } = this;
    const { space, layout, start } = problem;
    const { q } = layout.split(start);
    const offsets = probes(problem, q);
    const poses = [
      start,
      ...offsets.map((offset) => layout.with(start, { q: space.retract(q, offset) })),
    ].map(at);
    const rows = poses.map((pose) =>
      mapEntries(fixedRows(problem), (entry) => orZero(pose(entry), pose(domainOf([entry])))),
    );
    const sizesIn = (metric: Sparse): Vector =>
      rows.map((found) => mobilities(found, metric)).reduce((a, b) => a.map((x, i) => max(x, b[i])));
    const balance = diagonal(weights.map(constant));
    const balanced = sizesIn(balance);
    const bends = offsets.flatMap((offset, k) =>
      fixedRows(problem).map((row, i) => {
        const moving = [...row.keys()];
        const change = moving.map((j) =>
          div(square(sub(rows[k + 1][i].get(j) ?? ZERO, rows[0][i].get(j) ?? ZERO)), weights[j]),
        );
        const distance = sum(moving.map((j) => mul(weights[j], square(offset[j]))));
        return mul(sum(change), reciprocal(mul(balanced[i], distance)));
      }),
    );
    const keep = (values: Vector): (() => Vector) => {
      const slots = values.map((value) =>
        kernel && !isConstant(value) ? kernel.variable(value) : { value },
      );
      return () => slots.map((slot) => slot.value);
    };
    this.kept = {
      byMass: keep(sizesIn(mapEntries(this.metric, poses[0])).map((size) => orZero(size, TRUE))),
      balanced: keep(balanced),
      radius: keep([sqrt(reciprocal(largest(bends)))]),
    };
  }

  private sizes(name: keyof Sizes): Vector {
    if (!this.kept) throw new Error("A member's geometry is known only once it has begun.");
    return this.kept[name]();
  }

  get radius(): Expr {
    return this.sizes("radius")[0];
  }

  /** What is new in a row, as a share of its usual size, in the mass metric. Unlike masses make it small too. */
  shareByMass(row: number, pivot: RowPivot): Expr {
    return div(pivot.size, this.usualByMass(row, pivot));
  }

  usualByMass(row: number, { terms }: RowPivot): Expr {
    return max(terms, this.sizes("byMass")[row]);
  }

  /** The same for each row, in the balanced metric. Rows that are `passed` take no part, and have the share 1. */
  shares(at: Substitution, passed: Vector = fixedRows(this.problem).map(() => FALSE)): Vector {
    const usual = this.sizes("balanced");
    const share = (i: number, { size, terms }: RowPivot): Expr => mul(size, reciprocal(max(terms, usual[i])));
    // The pattern of the mass matrix gives the same order of elimination, so the same row is found dependent.
    const mass = this.metric.map(
      (row, i) => new Map([...row.keys()].map((j) => [j, i === j ? constant(this.weights[i]) : ZERO])),
    );
    const rows = this.problem.jacobian.map((row) => new Map([...row].map(([j, entry]) => [j, at(entry)])));
    const { rowPivots } = factorSaddle(
      { mass, rows },
      {
        tolerance: 0,
        firstOptional: this.problem.firstOptionalRow,
        compliance: (i, pivot) =>
          complianceIf(or(passed[i], le(share(i, pivot), 4 * this.precision.epsilon)), this.precision),
      },
    );
    return rowPivots.map((pivot, i) => select(passed[i], 1, max(share(i, pivot), this.precision.epsilon)));
  }

  /** The length of a tangent in the balanced metric. */
  length(tangent: Vector): Expr {
    const used = new Set(fixedRows(this.problem).flatMap((row) => [...row.keys()]));
    return sqrt(sum([...used].map((j) => mul(this.weights[j], square(tangent[j])))));
  }

  /** A tangent of length about 1 in no special direction. */
  get arbitrary(): Vector {
    const { weights } = this;
    return scattered(weights.length, 2).map((share, j) =>
      constant(share / Math.sqrt(weights[j] * weights.length)),
    );
  }

  /** The square of the distance that a row's residual stands for, where the row has its usual size. */
  squaredMiss(row: number, residual: Expr): Expr {
    return mul(square(residual), reciprocal(this.sizes("balanced")[row]));
  }
}

export const complianceIf = (passed: Expr, { huge }: Precision): Expr => select(passed, huge ** 0.75, 0);

/** σ² at the problem's own symbols for the state and the time. */
export function shareOf(problem: MechanicalProblem, metric: Sparse): Expr {
  const geometry = new Geometry(problem, metric, F64);
  geometry.begin((state) => substitution(paired(problem.state, state)));
  return least(geometry.shares((entry) => entry));
}

export const least = (values: Vector): Expr => values.reduce((a, b) => min(a, b));
