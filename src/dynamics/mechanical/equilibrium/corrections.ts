// Decides whether a step counts. One along a stiff spring that turns, as in a pendulum, is badly predicted even if it is
// short. So a step that fails that test is made tentatively, and counts if Newton's method then converges near to its end.

import type { Builder, Variable, VectorVariable } from "../../../kernel/builder.js";
import { VariableGroup } from "../../../kernel/variable-group.js";
import { add, and, type Expr, ge, gt, le, lt, max, not, or, select } from "../../../symbolic/expr.js";
import { choose, zeros } from "../../../symbolic/vector.js";
import { chosen, type DampedStep, type Move, type Position, shareOf } from "./damped-step.js";

/** Newton iterations that may follow a step whose first one was not enough. */
const MOST_CORRECTIONS = 8;

/** What becomes of one iteration. */
export interface Verdict {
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

export class Corrections {
  /** Of a step that needs further iterations: its start, and how far they may go. */
  readonly base: VariableGroup<keyof Position>;
  private readonly allowance: VectorVariable;
  /** How many it has had, and the share of the allowance that they have used. */
  private readonly count: Variable;
  private readonly used: Variable;

  constructor(kernel: Builder, first: Position) {
    this.base = new VariableGroup<keyof Position>(kernel, first);
    this.allowance = kernel.vector(zeros(first.peaks.length));
    [this.count, this.used] = [0, 1].map(() => kernel.variable(0));
  }

  get underWay(): Expr {
    return gt(this.count.value, 0);
  }

  /** `follows` holds if the step before this one was taken. */
  judge(
    from: Position,
    step: DampedStep,
    { nonlinearity, stride, allowance }: Move,
    share: Expr,
    { stable, idle, nudged, follows }: Readonly<Record<"stable" | "idle" | "nudged" | "follows", Expr>>,
  ): Verdict {
    const corrections = this.count.value;
    const correcting = gt(corrections, 0);
    const used = select(correcting, add(this.used.value, shareOf(step.change.q, this.allowance.value)), 0);
    const [whole, possible] = [ge(share, 1), and(le(stride, 1), le(used, 1))];
    const predicted = and(stable, possible, or(le(nonlinearity, 1), le(share, 0)));
    // The first further iteration is still stiffened by the stretch that it removes, and says little.
    const converged = and(predicted, or(not(correcting), and(whole, ge(corrections, 2))));
    const mayGoOn = or(correcting, and(stable, whole, not(idle)));
    const tentative = and(not(converged), possible, mayGoOn, lt(corrections, MOST_CORRECTIONS));
    // The first step that is no longer significant still gains a digit.
    const moves = or(nudged, tentative, and(converged, or(not(idle), follows)));
    const accepted = or(idle, converged);

    this.allowance.set(choose(correcting, this.allowance.value, allowance));
    this.count.set(select(tentative, add(corrections, 1), 0));
    this.used.set(used);
    this.base.set(chosen(correcting, this.base.value, from));
    const error = max(select(correcting, used, nonlinearity), stride);
    return { moves, tentative, accepted, abandoned: and(correcting, not(moves)), error };
  }
}
