import { pivotTolerance } from "../../../kernel/precision.js";
import { VariableGroup } from "../../../kernel/variable-group.js";
import type { Expr } from "../../../symbolic/expr.js";
import {
  add,
  and,
  asReal,
  clamp,
  div,
  eq,
  gt,
  le,
  lt,
  max,
  mul,
  neg,
  not,
  or,
  select,
  sqrt,
  ZERO,
} from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { symbolsOf } from "../../../symbolic/graph.js";
import { jacobianOf } from "../../../symbolic/jacobian.js";
import type { Pivoting, RowPivot } from "../../../symbolic/linalg/saddle.js";
import { factorSaddle } from "../../../symbolic/linalg/saddle.js";
import { entriesOf, mapEntries } from "../../../symbolic/linalg/sparse.js";
import type { Vector } from "../../../symbolic/vector.js";
import { choose, dot, largest, minus, plus, scaled, zeros } from "../../../symbolic/vector.js";
import type { StageTime } from "../../dynamics.js";
import { reciprocal } from "../all-rows.js";
import type { Mechanics } from "../mechanics.js";
import { fixedRows, least, NEAR, nominalValues, shareOf } from "./geometry.js";
import { GUIDE_REACH, setGuide } from "./guide.js";
import { stretchOf } from "./passage.js";
import { PassingMechanics } from "./passing-mechanics.js";

const [SHORTEST, LONGEST, MOST_GROWTH] = [1e-14, 1e9, 4];
const [MOST_TRIALS, MOST_NEWTON_PASSES] = [100, 24];
/** An arbitrary part of the offset, which decides between two branches that are equally near. */
const TIE_BREAK = 1e-3;
const [SEARCHING, EXTRAPOLATING, FOUND, NO_BRANCH] = [0, 1, 2, 3];

export interface Departure {
  readonly state: Vector;
  /** 1 if the loop was at rest, so that the acceleration chose the branch. */
  readonly fromRest: Expr;
  /** The change that the branch made to the velocity or to that acceleration, as a share of it. */
  readonly miss: Expr;
}

interface Branch {
  readonly found: Expr;
  /** Whether the velocity chose it. */
  readonly byVelocity: Expr;
  readonly velocity: Vector;
  readonly acceleration: Vector;
  /** The way along it to a pose, divided by the σ there. */
  readonly direction: Vector;
  /** The rows' pivots on it, divided by σ². */
  readonly pivots: Vector;
  /** vᵀM v after the time τ. */
  readonly speed: Expr;
}

/** The nearest velocities that the constraints allow. Those that assembly holds are kept, as far as they can be. */
function keepingHeldRates(mechanics: PassingMechanics, state: Vector, stageTime: StageTime): Vector {
  const { problem, layout, metric, velocityResiduals, strictPivoting } = mechanics;
  const { v } = layout.split(problem.state);
  const { jacobian, startRows, held, heldRates = [...held].map((j) => v[j]), firstOptionalRow } = problem;
  const kept = [...startRows.velocities.map(({ gradient }) => gradient), ...jacobianOf(heldRates, v)];
  const at = mechanics.at(state, stageTime);
  const factors = factorSaddle(
    { mass: mapEntries(metric, at), rows: mapEntries([...jacobian, ...kept], at) },
    { ...strictPivoting, firstOptional: firstOptionalRow ?? jacobian.length },
  );
  const { x } = factors.solve(zeros(v.length), [
    ...velocityResiduals.map(at).map(neg),
    ...zeros(kept.length),
  ]);
  return layout.with(state, { v: plus(mechanics.velocities(state), x) });
}

function nearestBranch(
  mechanics: PassingMechanics,
  state: Vector,
  start: StageTime,
  relaxed: Pivoting,
): Branch {
  const { kernel, layout, problem, manifold, strictPivoting, passage } = mechanics;
  const { geometry } = passage;
  const { q, v } = layout.split(state);
  const target = stretchOf(mechanics).wide;
  const none = zeros(v.length);
  const stage = kernel.variable(SEARCHING);
  const tau = kernel.variable(SHORTEST);
  const accelerating = kernel.variable(asReal(le(geometry.length(v), 0)));
  const found = new VariableGroup(kernel, {
    v,
    a: none,
    direction: none,
    pivots: zeros(passage.passed.length),
    speed: [ZERO],
  });

  kernel.loop(MOST_TRIALS, () => {
    const [t, second] = [tau.value, gt(accelerating.value, 0)];
    const time = add(start.time, t);
    const later = { ...start, time, inside: start.inside === start.time ? time : start.inside };
    const before = mechanics.at(state, later);
    const free = mechanics.accelerationWith(mechanics.factor(before, relaxed), before, none);
    const offset = scaled(t, plus(v, scaled(select(second, mul(0.5, t), 0), free)));
    const length = geometry.length(offset);
    const guess = problem.space.retract(q, plus(offset, scaled(mul(TIE_BREAK, length), geometry.arbitrary)));
    const atPose = (pose: Vector): Substitution => mechanics.at(layout.with(state, { q: pose }), later);
    const moved = manifold.project(kernel, guess, atPose, strictPivoting, MOST_NEWTON_PASSES);

    const factors = mechanics.factor(atPose(moved.state), strictPivoting);
    const there = keepingHeldRates(mechanics, layout.with(state, { q: moved.state }), later);
    const at = mechanics.at(there, later);
    const [velocity, acceleration] = [
      mechanics.velocities(there),
      mechanics.accelerationWith(factors, at, none),
    ];
    const share = select(le(moved.fault, 0), least(geometry.shares(at)), 0);
    const shortfall = div(target, sqrt(max(share, mechanics.precision.epsilon ** 2)));

    const searching = eq(stage.value, SEARCHING);
    const arrived = and(searching, gt(shortfall, 0.7), lt(shortfall, 1.4));
    const reached = plus(velocity, scaled(t, acceleration));
    kernel.when(arrived, () =>
      found.set({
        v: velocity,
        a: acceleration,
        direction: scaled(div(1, sqrt(share)), problem.space.localCoordinates(q, moved.state)),
        pivots: factors.rowPivots.map(({ size }) => div(size, share)),
        speed: [dot(reached, mechanics.momentum(at, reached))],
      }),
    );
    kernel.when(and(not(searching), le(moved.fault, 0)), () => {
      const near = found.value;
      found.set({
        ...near,
        v: minus(scaled(2, near.v), velocity),
        a: minus(scaled(2, near.a), acceleration),
      });
    });
    // A motion that goes this far and is still singular does not lead away.
    const farthest = mul(geometry.radius, select(second, 2, Math.min(100 * target, 0.5)));
    const futile = and(searching, gt(shortfall, 1.4), or(gt(length, farthest), gt(t, LONGEST)));
    const growth = clamp(sqrt(shortfall), 1 / MOST_GROWTH, MOST_GROWTH);
    tau.set(select(futile, SHORTEST, mul(t, select(arrived, 2, growth))));
    accelerating.set(asReal(or(second, futile)));
    stage.set(
      select(
        searching,
        select(arrived, EXTRAPOLATING, select(and(futile, second), NO_BRANCH, SEARCHING)),
        FOUND,
      ),
    );
    return lt(stage.value, FOUND);
  });
  const { v: velocity, a: acceleration, direction, pivots, speed } = found.value;
  return {
    found: eq(stage.value, FOUND),
    byVelocity: le(accelerating.value, 0),
    velocity,
    acceleration,
    direction,
    pivots,
    speed: speed[0],
  };
}

/** Other members can start at a singular pose only if their poses or their rows differ from the nominal one's. */
export function mayStartSingular({ problem, metric }: Mechanics): boolean {
  const { state, time, start, layout, holonomic } = problem;
  const deciding = symbolsOf([...layout.split(start).q, ...holonomic, ...entriesOf(fixedRows(problem))]);
  if (deciding.some((name) => name !== time && !state.includes(name))) return true;
  return !(nominalValues(problem)(shareOf(problem, metric)) > NEAR);
}

/** The state with a velocity on the branch. Where nothing leads along any branch, the rows are passed over with no force. */
export function chooseBranch(mechanics: PassingMechanics, assembled: Vector, start: StageTime): Departure {
  const { kernel, layout, passage, precision } = mechanics;
  const { geometry } = passage;
  const { wide, narrow } = stretchOf(mechanics);
  const isLost = (i: number, pivot: RowPivot): Expr =>
    not(
      gt(geometry.shareByMass(i, pivot), Math.max(pivotTolerance(precision), mechanics.problem.play / 100)),
    );
  const pose = mechanics.at(assembled, start);
  const first = mechanics.factor(pose, mechanics.passingOver(isLost));
  const velocity = kernel.vector(mechanics.velocities(assembled));
  const [fromRest, miss] = [kernel.variable(0), kernel.variable(0)];

  kernel.when(or(...first.rowPivots.map((pivot, i) => isLost(i, pivot))), () => {
    const shares = geometry.shares(pose);
    const lost = first.rowPivots.map((pivot, i) =>
      or(lt(shares[i], narrow ** 2 / 4), and(isLost(i, pivot), lt(shares[i], NEAR))),
    );
    const relaxed = mechanics.passingOver((i) => lost[i]);
    kernel.when(or(...lost), () => {
      const factors = mechanics.factor(pose, relaxed);
      const given = mechanics.withVelocitiesOn(factors, assembled, start);
      const branch = nearestBranch(mechanics, given, start, relaxed);
      // The extrapolated velocity is less exact than one that was given on the branch.
      const v = mechanics.velocities(given);
      const isOff = gt(geometry.length(minus(branch.velocity, v)), mul(0.3 * wide, geometry.length(v)));
      const chosen = choose(and(branch.found, branch.byVelocity, isOff), branch.velocity, v);
      const at = mechanics.at(layout.with(given, { v: chosen }), start);
      const none = zeros(v.length);
      const free = mechanics.accelerationWith(factors, at, none);
      const across = minus(free, branch.acceleration);
      const pivots = choose(
        branch.found,
        branch.pivots,
        first.rowPivots.map((pivot, i) => geometry.usualByMass(i, pivot)),
      );
      const floors = first.rowPivots.map(({ terms }, i) =>
        select(lost[i], max(mul(narrow ** 2, pivots[i]), mul(4 * pivotTolerance(precision), terms)), 0),
      );
      const width = sqrt(largest(floors.map((floor, i) => mul(floor, reciprocal(pivots[i])))));
      passage.floors.set(floors);
      passage.hold(mechanics.momentum(at, choose(branch.found, across, none)), chosen, width, branch.speed);
      kernel.when(branch.found, () =>
        setGuide(mechanics, given, scaled(mul(GUIDE_REACH, width), branch.direction), start),
      );
      velocity.set(chosen);
      const shareIn = (whole: Vector, part: Vector): Expr =>
        mul(geometry.length(part), reciprocal(geometry.length(whole)));
      fromRest.set(asReal(not(branch.byVelocity)));
      miss.set(
        select(
          branch.byVelocity,
          shareIn(v, minus(chosen, v)),
          select(branch.found, shareIn(free, across), 0),
        ),
      );
    });
  });
  return { state: layout.with(assembled, { v: velocity.value }), fromRest: fromRest.value, miss: miss.value };
}

/** A mechanism that may start at a singular pose, as well as pass one. */
export class DepartingMechanics extends PassingMechanics {
  depart(state: Vector, stageTime: StageTime): Vector {
    this.passage.geometry.begin((given) => this.at(given, stageTime), this.kernel);
    return mayStartSingular(this) ? chooseBranch(this, state, stageTime).state : state;
  }
}
