// Finds the stable equilibrium that a pose leads to, by following the heavily damped motion
//   M q' = f(q) − Bᵀλ,   B q' = 0
// with implicit steps of length 1/σ. As σ falls they become Newton's (pseudo-transient continuation).
//
// A step counts only if the forces followed their linear prediction, so the path cannot jump to another well or branch.
// σ stays above the rate of every unstable mode, so the path leaves an unstable equilibrium and is not drawn to it.
// A step that is only rounding is not taken, so neutral directions stay put, and the search ends when there is no other at any σ.

import type { Variable, VectorVariable } from "../../../kernel/builder.js";
import { faultUnless, firstFault } from "../../../kernel/status.js";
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
  ge,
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
import type { Assembled, KernelTarget, StageTime } from "../../dynamics.js";
import type { MechanicalEquations } from "../equations.js";
import type { RedundancyCheck } from "../redundancy-check.js";
import { DampedStep, INNER_PASSES, type Move, type Position, shareOf } from "./damped-step.js";
import { Escape, INVERSE_ITERATIONS } from "./escape.js";
import { Statics } from "./statics.js";

const MOST_ITERATIONS = 3000;
/** The passes of all loops that a shader may spend here. A member that needs more is left to the CPU. */
const PASSES_IN_A_SHADER = 40_000;
/** σ falls by at most the first factor after a step, and by the second if there was none. It rises by the third. */
const [FALL, IDLE_FALL, RISE] = [4, 256, 3];
/** Once steps shrink by this factor, a lower σ would only magnify the rounding in neutral directions. */
const FAST_ENOUGH = 8;
/** After so many refusals, unstable modes that come in pairs are taken as an artefact of loads with no potential. */
const MOST_REFUSALS = 150;
/** Newton iterations that may follow a step whose first one was not enough. */
const MOST_CORRECTIONS = 8;
/** The share of the largest load that the rounding of the forces may reach. A falling body's grows without bound. */
const MOST_NOISE = 0.1;

/** What becomes of one iteration. */
interface Verdict {
  /** The end of the move is the new position, for good or until further iterations have been judged. */
  readonly moves: Expr;
  readonly tentative: Expr;
  /** The position is accepted, with the new multipliers. */
  readonly accepted: Expr;
  /** The further iterations have failed, and the step that they belong to is taken back. */
  readonly abandoned: Expr;
  /** At most 1 for an accepted step. */
  readonly error: Expr;
}

class Search {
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
  /** Of a step that needs further iterations: its start, its allowance, and the σ with which to try it again. */
  private readonly base: VariableGroup<keyof Position>;
  private readonly allowance: VectorVariable;
  private readonly retrySigma: Variable;
  /** How many it has had, and the share of the allowance that they have used. */
  private readonly corrections: Variable;
  private readonly used: Variable;

  constructor(
    private readonly target: KernelTarget,
    private readonly statics: Statics,
    first: Position,
  ) {
    const { kernel, precision } = target;
    const { space } = statics.mechanics.problem;
    [this.position, this.base] = [0, 1].map(() => new VariableGroup<keyof Position>(kernel, first));
    this.sigma = kernel.variable(1 / precision.epsilon);
    [
      this.settled,
      this.fastest,
      this.lastSize,
      this.refused,
      this.refusals,
      this.load,
      this.retrySigma,
      this.corrections,
      this.used,
    ] = zeros(9).map((zero) => kernel.variable(zero));
    this.allowance = kernel.vector(zeros(space.dimension));
    this.escape = new Escape(target, space, first.q);
  }

  /** Gives whether to go on. */
  iterate(): Expr {
    const { kernel, precision } = this.target;
    const [from, sigma] = [this.position.value, this.sigma.value];
    const step = new DampedStep(this.target, this.statics, from, sigma);
    const correcting = gt(this.corrections.value, 0);
    const stable = this.isStable(step);
    const idle = and(stable, not(step.isSignificant), not(correcting));

    // Nothing moves, but a lower σ was unstable.
    const balanced = and(idle, gt(this.refused.value, 0));
    const returned = this.escape.hasReturned(step, from);
    const nudged = and(balanced, not(returned));
    const cut = step.stops.cut(step.at, step.change.q);
    const tangent = kernel.vector(scaled(cut.share, step.change.q));
    kernel.when(nudged, () => tangent.set(this.escape.nudge(step, from)));
    const move = step.follow(tangent.value, cut.share);
    const verdict = this.judge(step, move, cut.share, { stable, idle, nudged });
    const released = this.advance(step, move, cut.sides, verdict);

    const size = step.size(step.change.q);
    const progresses = and(verdict.accepted, not(idle));
    const quick = and(progresses, not(correcting), lt(mul(FAST_ENOUGH, size), this.lastSize.value));
    const keeps = or(nudged, released, and(progresses, lt(cut.share, 1)), quick);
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
    this.fastest.set(select(and(verdict.moves, not(correcting)), step.fastest, this.fastest.value));

    const done = or(and(balanced, returned), and(idle, not(keeps), le(sigma, mul(2, lowest))));
    this.position.set({
      ...this.position.value,
      q: choose(and(done, returned), this.escape.origin.value, this.position.value.q),
    });
    this.settled.set(asReal(and(done, this.resolvesLoad(step, correcting))));
    const blocked = and(nudged, not(move.defined));
    return and(not(done), not(blocked), lt(this.sigma.value, precision.huge));
  }

  private isStable({ system: { unstableModes }, isSignificant, change }: DampedStep): Expr {
    const inPairs = eq(unstableModes, mul(2, floor(mul(0.5, unstableModes))));
    const excused = and(inPairs, isSignificant, gt(this.refusals.value, MOST_REFUSALS));
    return and(or(eq(unstableModes, 0), excused), allFinite(change.q));
  }

  /**
   * A step along a stiff spring that turns, as in a pendulum, is badly predicted even if it is short. So a step that
   * fails that test is made tentatively, and counts if Newton's method then converges near to its end.
   */
  private judge(
    step: DampedStep,
    { nonlinearity, stride, allowance }: Move,
    share: Expr,
    { stable, idle, nudged }: Readonly<Record<"stable" | "idle" | "nudged", Expr>>,
  ): Verdict {
    const corrections = this.corrections.value;
    const correcting = gt(corrections, 0);
    const used = select(correcting, add(this.used.value, shareOf(step.change.q, this.allowance.value)), 0);
    const [whole, possible] = [ge(share, 1), and(le(stride, 1), le(used, 1))];
    const predicted = and(stable, possible, or(le(nonlinearity, 1), le(share, 0)));
    // The first further iteration is still stiffened by the stretch that it removes, and says little.
    const converged = and(predicted, or(not(correcting), and(whole, ge(corrections, 2))));
    const mayGoOn = or(correcting, and(stable, whole, not(idle)));
    const tentative = and(not(converged), possible, mayGoOn, lt(corrections, MOST_CORRECTIONS));
    // The first step that is no longer significant still gains a digit.
    const moves = or(nudged, tentative, and(converged, or(not(idle), gt(this.lastSize.value, 0))));
    const accepted = or(idle, converged);

    this.allowance.set(choose(correcting, this.allowance.value, allowance));
    this.corrections.set(select(tentative, add(corrections, 1), 0));
    this.used.set(used);
    this.base.set(chosen(correcting, this.base.value, this.position.value));
    const error = max(select(correcting, used, nonlinearity), stride);
    return { moves, tentative, accepted, abandoned: and(correcting, not(moves)), error };
  }

  /** Gives whether a stop has let go. */
  private advance(step: DampedStep, { to, wholeLag }: Move, sides: Vector, verdict: Verdict): Expr {
    const { moves, tentative, accepted, abandoned } = verdict;
    const from = this.position.value;
    const first = to.multipliers.length - sides.length;
    const releases = step.stops
      .releases(to.multipliers.slice(first), step.noise.multipliers.slice(first))
      .map((release) => and(accepted, release));
    const moved = chosen(moves, { ...to, sides, lag: choose(tentative, wholeLag, to.lag) }, from);
    const next = {
      ...moved,
      multipliers: choose(accepted, to.multipliers, moved.multipliers).map((value, i) =>
        select(releases[i - first] ?? FALSE, 0, value),
      ),
      sides: moved.sides.map((side, k) => select(releases[k], 0, side)),
    };
    this.position.set(chosen(abandoned, this.base.value, next));
    return or(...releases);
  }

  private lowestSigma({ system: { stiffest } }: DampedStep): Expr {
    const { epsilon, tiny } = this.target.precision;
    return max(mul(epsilon ** 2, select(gt(stiffest, 0), stiffest, 1)), Math.sqrt(tiny));
  }

  private resolvesLoad(step: DampedStep, correcting: Expr): Expr {
    const [pull, rounding] = [step.strength(step.imbalance), step.strength(step.noise.imbalance)];
    const counts = and(not(correcting), lt(rounding, mul(MOST_NOISE ** 2, pull)));
    this.load.set(select(counts, max(this.load.value, pull), this.load.value));
    return or(le(this.load.value, 0), le(rounding, mul(MOST_NOISE, this.load.value)));
  }
}

const chosen = (condition: Expr, a: Position, b: Position): Position => ({
  q: choose(condition, a.q, b.q),
  multipliers: choose(condition, a.multipliers, b.multipliers),
  sides: choose(condition, a.sides, b.sides),
  slip: choose(condition, a.slip, b.slip),
  lag: choose(condition, a.lag, b.lag),
  peaks: choose(condition, a.peaks, b.peaks),
});

/** If there is none, `unmetRow` is the direction that was moving most. */
export function findEquilibrium(
  target: KernelTarget,
  mechanics: MechanicalEquations & { readonly redundancy: RedundancyCheck },
  assembled: Assembled,
  stageTime: StageTime,
): Assembled {
  const { kernel, precision } = target;
  const { space, layout, jacobian, holonomic } = mechanics.problem;
  const statics = new Statics(mechanics, assembled.state, stageTime);
  const q = kernel.pinned(layout.split(assembled.state).q);
  const first: Position = {
    q,
    multipliers: zeros(statics.rows.length),
    sides: zeros(statics.stops.length),
    slip: zeros(jacobian.length - holonomic.length),
    lag: zeros(space.dimension),
    peaks: space.magnitude(q),
  };
  const search = new Search(target, statics, first);
  const passes = statics.jacobian.passes + INNER_PASSES + INVERSE_ITERATIONS + 1;
  const limit = precision.name === "f64" ? MOST_ITERATIONS : Math.ceil(PASSES_IN_A_SHADER / passes);
  const early = firstFault(assembled.fault, faultUnless(statics.at(first)(statics.domain), "diverged"));
  kernel.when(le(early, 0), () => kernel.loop(limit, () => search.iterate()));

  const found = gt(search.settled.value, 0);
  const state = statics.stateAt(choose(found, search.position.value.q, q));
  const regular = mechanics.at(state, stageTime)(and(...mechanics.redundancy.positions));
  return {
    state,
    shift: assembled.shift,
    unmetRow: select(gt(early, 0), assembled.unmetRow, search.fastest.value),
    fault: firstFault(early, faultUnless(found, "no_equilibrium"), faultUnless(regular, "singular")),
  };
}
