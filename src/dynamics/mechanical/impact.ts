// An impact on several stops at once, by Newton's law in Moreau's form. The velocities change as little as they can in
// the mass metric, such that each stop in contact is left at least as fast as its restitution asks. No stop pulls.

import type { Builder } from "../../kernel/builder.js";
import { faultUnless, firstFault } from "../../kernel/status.js";
import type { Expr } from "../../symbolic/expr.js";
import {
  and,
  FALSE,
  gt,
  isZero,
  lt,
  max,
  mul,
  neg,
  not,
  or,
  select,
  sub,
  TRUE,
  ZERO,
} from "../../symbolic/expr.js";
import { paired } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import { minus, plus, zeros } from "../../symbolic/vector.js";
import type { Projected, StageTime } from "../dynamics.js";
import { withDiscrete } from "../dynamics.js";
import type { Mechanics } from "./mechanics.js";

/** One for each optional row of the problem. */
export interface Stop {
  /** The symbol that makes its row count. */
  readonly held: Expr;
  /** An expression of the model. */
  readonly rate: Expr;
  /** −1 on its lower stop, 1 on its upper, and else 0. */
  readonly contact: Expr;
  readonly restitution: Expr;
  /** A rate and an impulse that may be rounding. */
  readonly rateNoise: Expr;
  readonly impulseNoise: Expr;
}

/** Murty's least-index method finds which stops take an impulse. */
export function impact(
  kernel: Builder,
  mechanics: Mechanics,
  given: Vector,
  stageTime: StageTime,
  stops: readonly Stop[],
): Omit<Projected, "correction"> {
  const { layout, velocityResiduals, problem } = mechanics;
  const state = mechanics.forImpulse(given, stageTime);
  const first = problem.firstOptionalRow ?? 0;
  const before = mechanics.at(state, stageTime);
  const wanted = kernel.pinned(
    stops.map(({ rate, contact, restitution }) =>
      neg(mul(mul(contact, restitution), max(mul(contact, before(rate)), 0))),
    ),
  );
  const active = kernel.vector(zeros(stops.length));
  const [after, fault] = [kernel.vector(mechanics.velocities(state)), kernel.variable(0)];
  kernel.loop(4 + 4 * stops.filter(({ contact }) => !isZero(contact)).length, () => {
    const taking = active.value.map((flag, k) => (isZero(stops[k].contact) ? ZERO : flag));
    const at = mechanics.at(
      state,
      withDiscrete(
        stageTime,
        paired(
          stops.map(({ held }) => held),
          taking,
        ),
      ),
    );
    const factors = mechanics.factor(at);
    const targets = [...zeros(first), ...wanted.map((rate, k) => mul(taking[k], rate))];
    const { x, y } = factors.solve(zeros(after.components.length), minus(targets, velocityResiduals.map(at)));
    const v = plus(mechanics.velocities(state), x);
    const then = mechanics.at(layout.with(state, { v }), stageTime);

    let [changed, forced] = [FALSE, FALSE];
    for (const [k, { rate, contact, rateNoise, impulseNoise }] of stops.entries()) {
      if (isZero(contact)) continue;
      const takes = gt(taking[k], 0);
      const pulls = lt(mul(contact, y[first + k]), neg(impulseNoise));
      const tooSlow = gt(mul(contact, sub(then(rate), wanted[k])), rateNoise);
      const flips = and(not(changed), or(and(takes, pulls), and(not(takes), tooSlow)));
      active.components[k].set(select(flips, sub(1, taking[k]), taking[k]));
      changed = or(changed, flips);
      // Its row follows from the others, and a drive takes it through the stop.
      forced = or(
        forced,
        and(takes, not(factors.counted?.[k] ?? TRUE), gt(mul(contact, then(rate)), rateNoise)),
      );
    }
    after.set(v);
    fault.set(
      firstFault(
        mechanics.faultOf(factors),
        faultUnless(not(changed), "no_convergence"),
        faultUnless(not(forced), "singular"),
      ),
    );
    return changed;
  });
  return { state: layout.with(given, { v: after.value }), fault: fault.value };
}
