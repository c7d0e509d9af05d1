// One step towards an equilibrium: where it leads, how much of it is rounding, and how far it can be trusted.

import { VariableGroup } from "../../../kernel/variable-group.js";
import { propagatedRounding } from "../../../symbolic/derivative.js";
import {
  abs,
  add,
  and,
  div,
  type Expr,
  eq,
  finite,
  floor,
  ge,
  gt,
  max,
  min,
  mul,
  neg,
  not,
  or,
  select,
  sqrt,
  sub,
  ZERO,
} from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { mapEntries, type Sparse, times } from "../../../symbolic/linalg/sparse.js";
import {
  allFinite,
  choose,
  dot,
  largest,
  minus,
  plus,
  scaled,
  type Vector,
  zeros,
} from "../../../symbolic/vector.js";
import type { KernelTarget } from "../../dynamics.js";
import { DampedSystem, diagonalOf } from "./damped-system.js";
import type { Loaded, Slopes, Statics } from "./statics.js";
import { ActiveStops } from "./stops.js";

/** The share of a step by which further Newton iterations may change it. */
const NONLINEARITY = 0.15;
/** Samples of the rounding errors, the distinct errors in each, and the factor on the largest effect. */
const [NOISE_SAMPLES, DISTINCT_ERRORS, NOISE_MARGIN] = [8, 61, 4];
/** The part of the largest rounding that reaches every direction. */
const LEAK = 1e-3;
/** Gauss-Legendre nodes and weights on [−1, 1]. */
const GAUSS = [
  [0, 128 / 225],
  ...[-1, 1].flatMap((k) =>
    [-1, 1].map((side) => [
      (side * Math.sqrt(5 + 2 * k * Math.sqrt(10 / 7))) / 3,
      (322 - 13 * k * Math.sqrt(70)) / 900,
    ]),
  ),
];

export const INNER_PASSES = NOISE_SAMPLES + GAUSS.length;

/** Where the search has got to. */
export interface Position extends Loaded {
  /** As in `ActiveStops`. */
  readonly sides: Vector;
  /** ∫ B dq along the path, for the velocity constraints. The next step takes it back, like a residual. */
  readonly slip: Vector;
  /** What the last step added to ∫ M dq by the change of M. Taking it back keeps a free centre of mass in its place. */
  readonly lag: Vector;
  /** The largest magnitude that each direction has had. */
  readonly peaks: Vector;
}

export const chosen = (condition: Expr, a: Position, b: Position): Position => ({
  q: choose(condition, a.q, b.q),
  multipliers: choose(condition, a.multipliers, b.multipliers),
  sides: choose(condition, a.sides, b.sides),
  slip: choose(condition, a.slip, b.slip),
  lag: choose(condition, a.lag, b.lag),
  peaks: choose(condition, a.peaks, b.peaks),
});

export interface Move {
  readonly to: Omit<Position, "sides">;
  /** The lag with all of ∫ M dq in it. With that, the next step is a further Newton iteration for this one. */
  readonly wholeLag: Vector;
  /** How far such iterations may go in each direction, and the share of that which the next one seems to need. */
  readonly allowance: Vector;
  readonly nonlinearity: Expr;
  /** Above 1 if the move is too long, however well it was predicted. */
  readonly stride: Expr;
  /** Whether the equations have a value at its end, and no pole on the way. */
  readonly defined: Expr;
}

export const shareOf = (change: Vector, allowance: Vector): Expr =>
  largest(change.map((entry, i) => select(gt(abs(entry), 0), div(entry, allowance[i]), 0)));

type Noise = Readonly<Record<"q" | "multipliers" | "imbalance" | "watched", Vector>>;

export class DampedStep {
  readonly system: DampedSystem;
  readonly stops: ActiveStops;
  readonly at: Substitution;
  readonly metric: Sparse;
  /** Times these, every direction has the same unit. */
  readonly roots: Vector;
  /** The changes that the whole step makes. */
  readonly change: Loaded;
  readonly noise: Noise;
  /** For each direction, the least change that is not rounding. */
  readonly resolution: Vector;
  readonly imbalance: Vector;
  private readonly slopes: Slopes;
  private readonly residuals: Vector;

  constructor(
    private readonly target: KernelTarget,
    private readonly statics: Statics,
    private readonly from: Position,
    private readonly sigma: Expr,
  ) {
    const { kernel, precision } = target;
    const { problem, metric } = statics.mechanics;
    this.at = statics.at(from);
    this.stops = new ActiveStops(statics.stops, from.sides, precision.epsilon);
    this.metric = mapEntries(metric, this.at);
    this.roots = diagonalOf(this.metric).map(sqrt);
    this.slopes = statics.slopes(kernel, from);
    const rows = mapEntries(statics.rows, (entry, i) =>
      mul(abs(from.sides[i - problem.jacobian.length] ?? 1), this.at(entry)),
    );
    const stiffness = mapEntries(this.slopes.imbalance, neg);
    this.system = new DampedSystem(
      { metric: this.metric, stiffness, rows, held: problem.held },
      sigma,
      precision,
    );

    this.imbalance = statics.imbalance.map(this.at);
    this.residuals = this.residualsOf(this.at, from.slip);
    this.change = this.system.solve(minus(this.imbalance, scaled(sigma, from.lag)), this.residuals.map(neg));
    this.noise = this.sampleNoise();
    const own = plus(this.noise.q, scaled(2 * precision.epsilon, from.peaks));
    this.resolution = plus(own, scaled(LEAK, this.shared(own)));
  }

  size(tangent: Vector): Expr {
    return largest(tangent.map((entry, i) => mul(entry, this.roots[i])));
  }

  /** Forces, in the unit of `size` over a squared time. */
  strength(forces: Vector): Expr {
    const { held } = this.statics.mechanics.problem;
    return largest(forces.map((force, i) => (held.has(i) ? ZERO : div(force, this.roots[i]))));
  }

  get isSignificant(): Expr {
    return or(...this.change.q.map((entry, i) => gt(abs(entry), this.resolution[i])));
  }

  /** The direction in which the step is longest. */
  get fastest(): Expr {
    const size = this.size(this.change.q);
    return this.change.q.reduce(
      (found, entry, i) => select(ge(abs(mul(entry, this.roots[i])), size), i, found),
      ZERO,
    );
  }

  /** σ plus the stiffness along the step, as a Rayleigh quotient. */
  get resistance(): Expr {
    const size = max(this.size(this.change.q), this.target.precision.tiny);
    const unit = scaled(div(1, size), this.change.q);
    const quotient = div(div(dot(unit, this.imbalance), size), dot(unit, times(this.metric, unit)));
    return select(finite(quotient), max(quotient, this.sigma), this.sigma);
  }

  /** Makes a move by `tangent`, which is `share` of the step. */
  follow(tangent: Vector, share: Expr): Move {
    const { statics, from, system, sigma, change } = this;
    const { space } = statics.mechanics.problem;
    const q = space.retract(from.q, tangent);
    const multipliers = plus(from.multipliers, scaled(share, change.multipliers));
    const there = statics.at({ q, multipliers });
    const { slip, lag } = this.integrate(tangent);
    const left = sub(1, share);

    // What the linear equations did not foresee, as the Newton step that would mend it.
    const foreseen = plus(
      scaled(left, this.imbalance),
      plus(times(system.damping, tangent), scaled(mul(share, sigma), from.lag)),
    );
    const defect = system.solve(
      minus(statics.imbalance.map(there), foreseen),
      minus(scaled(left, this.residuals), this.residualsOf(there, slip)),
    ).q;
    // A jump in a force is crossed once the step is nearly as short as rounding.
    const least = plus(scaled(2, this.resolution), scaled(this.target.precision.epsilon ** 0.75, from.peaks));
    const allowance = plus(scaled(NONLINEARITY, this.shared(tangent)), least);

    const { obstacles } = statics;
    const defined = and(there(statics.domain), not(obstacles.crossesPole(this.at, there)));
    const valid = and(defined, allFinite(defect), space.admits(scaled(2 * Math.PI, tangent)));
    const changes = times(this.slopes.watched, tangent);
    const stride = obstacles.stride({ before: this.at, after: there, changes, noise: this.noise.watched });
    const peaks = space.magnitude(q).map((size, i) => max(size, from.peaks[i]));
    return {
      to: { q, multipliers, slip, lag: plus(scaled(left, from.lag), lag), peaks },
      wholeLag: plus(plus(from.lag, lag), times(this.metric, tangent)),
      allowance,
      nonlinearity: shareOf(defect, allowance),
      stride: select(valid, stride, 2),
      defined,
    };
  }

  /** The largest entry, in the unit of each direction. A light part beside a heavy one gets no more than the entry itself. */
  private shared(tangent: Vector): Vector {
    const size = this.size(tangent);
    return this.roots.map((root) => min(div(size, root), largest(tangent)));
  }

  private residualsOf(at: Substitution, slip: Vector): Vector {
    return [...this.statics.mechanics.problem.holonomic.map(at), ...slip, ...this.stops.residuals.map(at)];
  }

  /** The slip at the end of a move, and the lag that it adds. */
  private integrate(tangent: Vector): Pick<Position, "slip" | "lag"> {
    const { statics, from } = this;
    const { kernel } = this.target;
    const { space, mass, jacobian, holonomic } = statics.mechanics.problem;
    const [slip, lag, node] = [
      kernel.vector(from.slip),
      kernel.vector(zeros(tangent.length)),
      kernel.variable(0),
    ];
    kernel.loop(GAUSS.length, () => {
      const [place, weight] = [0, 1].map((column) =>
        GAUSS.reduce((other, row, k) => select(eq(node.value, k), row[column] / 2, other), ZERO),
      );
      const at = statics.at({ ...from, q: space.retract(from.q, scaled(add(0.5, place), tangent)) });
      const gained = mapEntries(mass, (entry) => sub(at(entry), this.at(entry)));
      slip.set(
        plus(slip.value, scaled(weight, times(mapEntries(jacobian.slice(holonomic.length), at), tangent))),
      );
      lag.set(plus(lag.value, scaled(weight, times(gained, tangent))));
      node.set(add(node.value, 1));
      return undefined;
    });
    return { slip: slip.value, lag: lag.value };
  }

  /**
   * How far rounding moves the step. A bound on each force would hide a soft spring's pull behind the rounding of a stiff
   * one's, which acts on both of its ends alike. So some fixed, arbitrary errors are followed through the equations.
   */
  private sampleNoise(): Noise {
    const { statics } = this;
    const { kernel, precision } = this.target;
    const [n, m] = [this.imbalance.length, this.residuals.length];
    const most = new VariableGroup(kernel, {
      q: zeros(n),
      multipliers: zeros(m),
      imbalance: zeros(n),
      watched: zeros(statics.obstacles.watched.length),
    });
    const sample = kernel.variable(1);
    kernel.loop(NOISE_SAMPLES, () => {
      const errorIn = propagatedRounding((k) => {
        const phase = mul(sample.value, 100 * Math.sin((k % DISTINCT_ERRORS) + 1));
        return sub(sub(phase, floor(phase)), 0.5);
      });
      const error = (value: Expr): Expr => {
        const found = mul(2 * NOISE_MARGIN * precision.epsilon, errorIn(value));
        return select(finite(found), found, 0);
      };
      const imbalance = this.imbalance.map(error);
      const effect = this.system.solve(imbalance, this.residuals.map(error).map(neg));
      const before = most.value;
      const raised = (key: keyof Noise, values: Vector): Vector =>
        values.map((value, i) => max(abs(value), before[key][i]));
      most.set({
        q: raised("q", effect.q),
        multipliers: raised("multipliers", effect.multipliers),
        imbalance: raised("imbalance", imbalance),
        watched: raised("watched", statics.obstacles.watched.map(this.at).map(error)),
      });
      sample.set(add(sample.value, 1));
      return undefined;
    });
    return most.value;
  }
}
