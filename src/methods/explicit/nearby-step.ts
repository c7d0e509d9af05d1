import { reciprocal } from "../../dynamics/mechanical/all-rows.js";
import type { MechanicalEvaluation } from "../../dynamics/mechanical/equations.js";
import { least, NEAR } from "../../dynamics/mechanical/singular/geometry.js";
import { GUIDE_REACH, setGuide } from "../../dynamics/mechanical/singular/guide.js";
import type { Passage } from "../../dynamics/mechanical/singular/passage.js";
import { stretchOf } from "../../dynamics/mechanical/singular/passage.js";
import type { PassingMechanics } from "../../dynamics/mechanical/singular/passing-mechanics.js";
import { roughPower } from "../../kernel/elementary.js";
import { pivotTolerance } from "../../kernel/precision.js";
import type { Expr, Operand } from "../../symbolic/expr.js";
import {
  abs,
  add,
  and,
  asReal,
  clamp,
  div,
  eq,
  FALSE,
  gt,
  isZero,
  le,
  lt,
  max,
  min,
  mul,
  neg,
  not,
  ONE,
  or,
  select,
  sign,
  sqrt,
  square,
  sub,
} from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import { dot, minus, scaled, sum, zeros } from "../../symbolic/vector.js";
import type { Attempt, Step } from "../method.js";
import { alongBranch } from "./half-explicit-error.js";

/** The miss of rows that are passed over, as a share of the distance. */
const MOST_MISS = 0.1;
/** The share of the kinetic energy that may lie across the branch. */
const MOST_LOSS = 1e-4;
/** A motion lingers once its acceleration has changed the velocity by this share. */
const LINGERING = 0.1;
/** Multiples of the allowed miss: with which rows may return, and beyond which the motion has left its branch. */
const [MOST_ON_RETURN, MOST_STRAY] = [4, 30];
/** The change of velocity on the way to the pose, as a share: what is no sharp turn, and in wide σ, what is steady. */
const [SMOOTH, STEADY] = [0.05, 10];
/** The share of a guide's correction that shows in the error estimate, with a margin. */
const GUIDED_ERROR = 0.3;
/** Rows whose σ² is within this factor of the least are lost at the same pose. */
const TOGETHER = 100;
/** Rounding turns the velocity by about this many ε/σ². */
const ROUNDINGS = 4;
const WIDEST = 4e-4;
const FLOOR_MARGIN = 1.2;

export type HalfExplicitAttempt = Attempt & { readonly observed: MechanicalEvaluation };

/** One attempt that begins or ends near a singular pose. */
export class NearbyStep {
  private readonly passage: Passage;
  private readonly end: MechanicalEvaluation;
  private readonly at: Substitution;
  /** The rows that are passed over at its start and at its end, and whether any is. */
  private readonly before: Vector;
  private readonly after: Vector;
  private readonly wasPassing: Expr;
  private readonly isPassing: Expr;

  constructor(
    private readonly mechanics: PassingMechanics,
    private readonly step: Step,
    private readonly attempt: HalfExplicitAttempt,
  ) {
    this.passage = mechanics.passage;
    this.end = attempt.observed;
    this.at = mechanics.at(this.end.state, step.at(1));
    this.before = this.passage.passed;
    this.after = this.passage.passedIn(this.end.factors);
    [this.wasPassing, this.isPassing] = [or(...this.before), or(...this.after)];
  }

  private squared(velocity: Vector): Expr {
    return dot(velocity, this.mechanics.momentum(this.at, velocity));
  }

  private get velocity(): Vector {
    return this.mechanics.velocities(this.end.state);
  }

  /** The work of the held force up to the end of the step, beyond that of its first power. */
  private get work(): Expr {
    const { passage, step } = this;
    const moved = this.mechanics.layout.splitTangent(this.attempt.increment).q;
    return add(
      passage.work.value,
      sub(dot(passage.force.value, moved), mul(step.h, passage.firstPower.value)),
    );
  }

  /** A passage errs by about σ³. Rounding disturbs accelerations by ε/σ³, so it begins as early as the tolerance allows. */
  get wide(): Expr {
    const allowed = mul(0.1, roughPower(this.step.control?.rtol ?? ONE, 1 / 3));
    return max(stretchOf(this.mechanics).wide, min(allowed, WIDEST));
  }

  /** Each row's σ² at the end. */
  get shares(): Vector {
    return this.passage.geometry.shares(this.at, this.after);
  }

  /** σ at the end over σ at the start, for the rows that were in force at both. */
  rise(share: Expr): Expr {
    const { passage } = this;
    const known = gt(passage.share.value, 0);
    const byMass = div(this.mechanics.shareByMass(this.end.factors), passage.shareByMass.value);
    const changed = or(...this.before.map((was, i) => not(eq(asReal(was), asReal(this.after[i])))));
    const ratio = select(known, div(share, passage.share.value), select(this.wasPassing, 1, byMass));
    return select(changed, 1, sqrt(max(ratio, 0)));
  }

  /** How far the motion is off its branch in position and in velocity, as multiples of what is allowed. */
  get stray(): { readonly position: Expr; readonly velocity: Expr; readonly lingers: Expr } {
    const { mechanics, passage, before, step } = this;
    const { geometry } = passage;
    const { layout, problem } = mechanics;
    // Positions before the rows that return have corrected them, but after the others have.
    const at = mechanics.at(
      layout.with(this.end.state, { v: mechanics.velocities(this.attempt.unprojected) }),
      step.at(1),
    );
    const overRows = (terms: Vector): Expr => sum(terms.map((term, i) => select(before[i], term, 0)));
    const miss = overRows(problem.holonomic.map((g, i) => geometry.squaredMiss(i, at(g))));
    const floors = passage.floors.value;
    const loss = overRows(
      floors.map((floor, i) => mul(square(at(mechanics.velocityResiduals[i])), reciprocal(floor))),
    );
    const mostLoss = mul(MOST_LOSS, max(passage.speed.value, this.squared(this.velocity)));
    const gained = mul(
      square(add(passage.duration.value, step.h)),
      this.squared(layout.splitTangent(this.end.rate).v),
    );
    return {
      position: div(sqrt(miss), mul(mul(MOST_MISS, geometry.radius), square(passage.width.value))),
      velocity: select(gt(passage.guide.used.value, 0), 0, sqrt(mul(loss, reciprocal(mostLoss)))),
      // A loss that the acceleration cannot explain is from an impulse.
      lingers: and(
        gt(gained, mul(LINGERING ** 2, this.squared(this.velocity))),
        le(loss, add(mostLoss, mul(16, gained))),
      ),
    };
  }

  /** Whether a step that passed over rows has kept to its branch, and has not gone far beyond the stretch. */
  get keepsToBranch(): Expr {
    const { passage, before, after, stray } = this;
    const floors = passage.floors.value;
    const returns = or(...before.map((was, i) => and(was, not(after[i]))));
    const overshoots = or(
      ...this.end.factors.rowPivots.map(({ size }, i) => and(before[i], gt(size, mul(9, floors[i])))),
    );
    const onBranch = le(max(stray.position, stray.velocity), MOST_ON_RETURN);
    return or(
      not(this.wasPassing),
      and(not(overshoots), le(stray.position, MOST_STRAY), or(onBranch, not(returns))),
    );
  }

  /**
   * The held force did not turn with the branch, so a part of it has pushed along the branch. Once all rows
   * are back, that part is known, and this change in the velocity takes its work back.
   */
  get workTakenBack(): Vector {
    const { passage, step } = this;
    const force = passage.force.value;
    const along = this.end.factors.solve(force, zeros(this.mechanics.problem.jacobian.length)).x;
    const power = sub(dot(force, this.velocity), passage.firstPower.value);
    const time = clamp(
      mul(mul(this.work, sign(power)), reciprocal(abs(power))),
      0,
      add(passage.duration.value, step.h),
    );
    return scaled(select(and(this.wasPassing, not(this.isPassing)), time, 0), along);
  }

  /** The estimate along the branch, less what rounding can have caused. */
  estimate(difference: Vector, share: Expr): Vector {
    const { mechanics, step, at } = this;
    const { layout, metric, precision } = mechanics;
    const error = layout.splitTangent(alongBranch(mechanics, difference, this.end, step.at(1)));
    const turn = div(ROUNDINGS * precision.epsilon, share);
    const guidance = sqrt(this.squared(layout.splitTangent(this.attempt.correction).v));
    const noise = add(
      mul(sqrt(this.squared(this.velocity)), add(square(turn), mul(turn, sqrt(share)))),
      mul(GUIDED_ERROR, guidance),
    );
    const v = metric.map((row, j) => div(noise, sqrt(at(row.get(j) ?? ONE))));
    const beyond = (values: Vector, floors: Vector): Vector =>
      values.map((x, j) => max(sub(abs(x), floors[j]), 0));
    return layout.join({ q: beyond(error.q, scaled(step.h, v)), v: beyond(error.v, v), z: error.z });
  }

  /** For an accepted step. */
  advance(shares: Vector, rise: Expr): void {
    const { mechanics, passage, step, wasPassing, isPassing } = this;
    const { kernel, precision } = mechanics;
    const { stray } = this;
    const { guide } = passage;
    const strays = and(wasPassing, gt(max(stray.position, stray.velocity), 1), stray.lingers);
    const kept = asReal(or(wasPassing, isPassing));
    passage.work.set(select(wasPassing, this.work, 0));
    passage.duration.set(select(wasPassing, add(passage.duration.value, step.h), 0));
    passage.speed.set(max(passage.speed.value, this.squared(this.velocity)));
    guide.used.set(
      select(isPassing, max(guide.used.value, asReal(and(strays, gt(guide.trust.value, 0)))), 0),
    );
    passage.floors.set(scaled(kept, passage.floors.value));
    passage.passOver(this.after);
    const share = least(shares);
    passage.share.set(share);

    // Unlike masses can leave too few digits of a pivot while the pose is still some way off.
    const failing = this.end.factors.rowPivots.map(({ size, terms }, i) =>
      and(lt(size, mul(12 * pivotTolerance(precision), terms)), lt(shares[i], NEAR)),
    );
    const closing = and(lt(rise, 1), or(lt(share, square(this.wide)), ...failing));
    kernel.when(closing, () => this.enter(shares, or(...failing), div(rise, sub(1, rise))));
  }

  /** Begins to pass over rows, if the motion will cross the pose smoothly after about `stepsAhead` more steps like this one. */
  private enter(shares: Vector, failing: Expr, stepsAhead: Expr): void {
    const ahead = mul(stepsAhead, this.step.h);
    const { mechanics, passage, at, end, after, velocity } = this;
    const { kernel, layout, problem } = mechanics;
    const { narrow } = stretchOf(mechanics);
    const share = least(shares);
    const lost = shares.map((own) => lt(own, min(mul(TOGETHER, share), max(NEAR, mul(2, share)))));
    const factors = mechanics.factor(
      at,
      mechanics.passingOver((i) => or(after[i], lost[i])),
    );
    const acceleration = layout.splitTangent(end.rate).v;
    const curvature = problem.curvature.map(at);
    // At a dead centre, or where branches miss each other, the lost rows turn the motion as it comes near.
    const turning = minus(mechanics.cancel(end.factors, curvature), mechanics.cancel(factors, curvature));
    const speed = this.squared(velocity);
    const changesLittle = (rate: Vector, most: Operand): Expr =>
      le(mul(square(ahead), this.squared(rate)), mul(square(most), speed));
    const free = mechanics.accelerationWith(factors, at, zeros(velocity.length));
    const isSteady = and(...[acceleration, free].map((rate) => changesLittle(rate, mul(STEADY, this.wide))));
    const isTime = or(failing, lt(share, narrow ** 2), isSteady);

    // They also pass on what a drive does as it comes to a stop, but that only brakes.
    const gain = mul(dot(acceleration, mechanics.momentum(at, velocity)), reciprocal(speed));
    // A row that shrinks with time, like that of a rope which is wound in, is no such case.
    const shrinks = end.factors.rowPivots.map((pivot, i) =>
      isZero(problem.bias[i])
        ? FALSE
        : and(lost[i], lt(pivot.terms, mul(NEAR, passage.geometry.usualByMass(i, pivot)))),
    );
    const brakes = and(
      lt(gain, 0),
      not(or(...shrinks)),
      changesLittle(minus(acceleration, scaled(gain, velocity)), SMOOTH),
    );

    kernel.when(and(isTime, or(brakes, changesLittle(turning, SMOOTH))), () => {
      const floors = passage.floors.value;
      const width = max(sqrt(share), select(this.isPassing, passage.width.value, narrow));
      const widening = mul(FLOOR_MARGIN, max(1, div(narrow ** 2, share)));
      passage.floors.set(
        end.factors.rowPivots.map(({ size }, i) =>
          select(lost[i], mul(widening, size), select(after[i], floors[i], 0)),
        ),
      );
      passage.hold(mechanics.momentum(at, minus(free, acceleration)), velocity, width, speed);
      const back = neg(div(mul(mul(GUIDE_REACH, width), stepsAhead), sqrt(share)));
      setGuide(
        mechanics,
        end.state,
        scaled(back, layout.splitTangent(this.attempt.increment).q),
        this.step.at(1),
      );
      passage.passOver(lost.map((own, i) => or(own, after[i])));
      passage.share.set(0);
    });
  }
}
