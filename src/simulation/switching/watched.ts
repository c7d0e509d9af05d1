import type { Variable } from "../../kernel/builder.js";
import type { Expr } from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import type { Limits } from "./crossing.js";
import type { StepBounds } from "./step-bounds.js";

/** Something that must stay between two bounds for the modes of a step to be right. */
export interface Watched {
  /** Says what a member chattered on. Switches come first, then events, then restraints. */
  readonly id: number;
  /** What is followed through a step, and how far rounding alone can move it. */
  readonly signal: Expr;
  readonly noise: Expr;
  /** The function of the state that the signal usually is. Its values and slopes at a step's ends rule most steps out. */
  readonly argument: Expr;
  /** The equations are continuous across its bounds. */
  readonly continuous: boolean;
  /** Set by the search: 1 if the signal has passed its upper bound, and −1 for the lower. */
  readonly leaving: Variable;
  /** Whether the signal is something other than the argument just now. */
  isReplaced(): Expr;
  /** `at` gives the modes their values. */
  staysClear(bounds: StepBounds, at: Substitution): Expr;
  /** `noise` is the most that its own has been in the panel. */
  limits(at: Substitution, noise: Expr): Limits;
}
