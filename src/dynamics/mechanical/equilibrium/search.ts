// Finds the stable equilibrium that a pose leads to, by following the heavily damped motion
//   M q' = f(q) − Bᵀλ,   B q' = 0
// with implicit steps of length 1/σ. As σ falls they become Newton's (pseudo-transient continuation).
//
// A step counts only if the forces followed their linear prediction, so the path cannot jump to another well or branch.
// σ stays above the rate of every unstable mode, so the path leaves an unstable equilibrium and is not drawn to it.
// A step that is only rounding is not taken, so neutral directions stay put. The search ends when no σ gives any other.

import type { Variable } from "../../../kernel/builder.js";
import { VariableGroup } from "../../../kernel/variable-group.js";
import {
  add,
  and,
  asReal,
  clamp,
  div,
  type Expr,
  eq,
  FALSE,
  floor,
  gt,
  le,
  lt,
  max,
  mul,
  not,
  or,
  select,
} from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { allFinite, choose, scaled, zeros } from "../../../symbolic/vector.js";
import type { KernelTarget } from "../../dynamics.js";
import { Corrections, type Verdict } from "./corrections.js";
import { chosen, DampedStep, type Move, type Position } from "./damped-step.js";
import { Escape } from "./escape.js";
import type { Statics } from "./statics.js";

/** σ falls by at most the first factor after a step, and by the second if there was none. It rises by the third. */
const [FALL, IDLE_FALL, RISE] = [4, 256, 3];
/** Once steps shrink by this factor, a lower σ would only magnify the rounding in neutral directions. */
const FAST_ENOUGH = 8;
/** After so many refusals, unstable modes that come in pairs are taken as an artefact of loads with no potential. */
const MOST_REFUSALS = 150;
/** The share of the largest load that the rounding of the forces may reach. A falling body's grows without bound. */
const MOST_NOISE = 0.1;

export class Search {
  readonly position: VariableGroup<keyof Position>;
  /** 1 once the position is a stable equilibrium. */
  readonly settled: Variable;
  /** The direction that moved most in the last step. */
  readonly fastest: Variable;
  private readonly sigma: Variable;
  /** The size of the last step, or 0 if it was not taken. */
  private readonly lastSize: Variable;
  /** 1 if the last σ was refused as unstable, and how many have been since the last nudge. */
  private readonly refused: Variable;
  private readonly refusals: Variable;
  /** The largest imbalance that stood clear of its rounding. */
  private readonly load: Variable;
  private readonly escape: Escape;
  private readonly corrections: Corrections;
  /** The σ with which to try again, if further iterations fail. */
  private readonly retrySigma: Variable;

  constructor(
    private readonly target: KernelTarget,
    private readonly statics: Statics,
    first: Position,
  ) {
    const { kernel, precision } = target;
    const { space } = statics.mechanics.problem;
    this.position = new VariableGroup<keyof Position>(kernel, first);
    this.sigma = kernel.variable(1 / precision.epsilon);
    [this.settled, this.fastest, this.lastSize, this.refused, this.refusals, this.load, this.retrySigma] =
      zeros(7).map((zero) => kernel.variable(zero));
    this.corrections = new Corrections(kernel, first);
    this.escape = new Escape(target, space, first.q);
  }

  /** Gives whether to go on. */
  iterate(): Expr {
    const { kernel, precision } = this.target;
    const [from, sigma] = [this.position.value, this.sigma.value];
    const step = new DampedStep(this.target, this.statics, from, sigma);
    const correcting = this.corrections.underWay;
    const stable = this.isStable(step);
    const idle = and(stable, not(step.isSignificant), not(correcting));

    // Nothing moves, but a lower σ was unstable.
    const balanced = and(idle, gt(this.refused.value, 0));
    const returned = this.escape.hasReturned(step, from);
    const nudged = and(balanced, not(returned));
    // Rounding alone must not put a coordinate on its stop.
    const cut = step.stops.cut(step.at, choose(idle, zeros(step.change.q.length), step.change.q));
    const tangent = kernel.vector(scaled(cut.share, step.change.q));
    kernel.when(nudged, () => tangent.set(this.escape.nudge(step, from)));
    const move = step.follow(tangent.value, cut.share);
    const follows = gt(this.lastSize.value, 0);
    const verdict = this.corrections.judge(from, step, move, cut.share, { stable, idle, nudged, follows });
    const released = this.advance(step, move, cut.sides, verdict);

    const size = step.size(step.change.q);
    const progresses = and(verdict.accepted, not(idle));
    const quick = and(progresses, not(correcting), lt(mul(FAST_ENOUGH, size), this.lastSize.value));
    const keeps = or(nudged, and(progresses, or(released, lt(cut.share, 1))), quick);
    const fall = select(
      keeps,
      1,
      select(idle, IDLE_FALL, clamp(div(0.7, max(verdict.error, 0.1)), 0.7, FALL)),
    );
    const lowest = this.lowestSigma(step);
    const raised = add(sigma, mul(RISE - 1, select(stable, step.resistance, sigma)));
    this.retrySigma.set(select(correcting, this.retrySigma.value, raised));
    this.sigma.set(
      select(
        verdict.accepted,
        max(div(sigma, fall), lowest),
        select(verdict.tentative, sigma, this.retrySigma.value),
      ),
    );
    this.lastSize.set(select(progresses, size, 0));
    this.refused.set(asReal(not(or(stable, correcting))));
    this.refusals.set(select(nudged, 0, add(this.refusals.value, this.refused.value)));
    const resolved = this.resolvesLoad(step, correcting);
    this.fastest.set(select(and(progresses, resolved, not(correcting)), step.fastest, this.fastest.value));

    const done = or(and(balanced, returned), and(idle, not(or(nudged, released)), le(sigma, mul(2, lowest))));
    this.position.set({
      ...this.position.value,
      q: choose(and(done, returned), this.escape.origin.value, this.position.value.q),
    });
    this.settled.set(asReal(and(done, resolved)));
    const blocked = and(nudged, not(move.defined));
    return and(not(done), not(blocked), lt(this.sigma.value, precision.huge));
  }

  private isStable({ system: { unstableModes }, isSignificant, change }: DampedStep): Expr {
    const inPairs = eq(unstableModes, mul(2, floor(mul(0.5, unstableModes))));
    const excused = and(inPairs, isSignificant, gt(this.refusals.value, MOST_REFUSALS));
    return and(or(eq(unstableModes, 0), excused), allFinite(change.q));
  }

  /** Gives whether a stop has let go. */
  private advance(step: DampedStep, { to, wholeLag }: Move, sides: Vector, verdict: Verdict): Expr {
    const { moves, tentative, accepted, abandoned } = verdict;
    const from = this.position.value;
    const first = to.multipliers.length - sides.length;
    const releases = step.stops
      .releases(to.multipliers.slice(first), step.noise.multipliers.slice(first), not(step.isSignificant))
      .map((release) => and(accepted, release));
    const moved = chosen(moves, { ...to, sides, lag: choose(tentative, wholeLag, to.lag) }, from);
    const next = {
      ...moved,
      multipliers: choose(accepted, to.multipliers, moved.multipliers).map((value, i) =>
        select(releases[i - first] ?? FALSE, 0, value),
      ),
      sides: moved.sides.map((side, k) => select(releases[k], 0, side)),
    };
    this.position.set(chosen(abandoned, this.corrections.base.value, next));
    return or(...releases);
  }

  private lowestSigma({ system: { stiffest } }: DampedStep): Expr {
    const { epsilon, tiny } = this.target.precision;
    return max(mul(epsilon ** 2, select(gt(stiffest, 0), stiffest, 1)), Math.sqrt(tiny));
  }

  /** Whether rounding is still small beside the largest load so far. */
  private resolvesLoad(step: DampedStep, correcting: Expr): Expr {
    const [pull, rounding] = [step.strength(step.imbalance), step.strength(step.noise.imbalance)];
    const counts = and(not(correcting), lt(rounding, mul(MOST_NOISE ** 2, pull)));
    this.load.set(select(counts, max(this.load.value, pull), this.load.value));
    return or(le(this.load.value, 0), le(rounding, mul(MOST_NOISE, this.load.value)));
  }
}
