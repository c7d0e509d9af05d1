import type { Expr } from "../symbolic/expr.js";
import { FALSE, isConstant, le } from "../symbolic/expr.js";
import type { Sparse } from "../symbolic/linalg/sparse.js";

/** End stops and dry friction on one coordinate of a mechanism. Either can hold it still. */
export interface Restraint {
  readonly name: string;
  /** A function of the positions, and its time derivative, which is linear in the velocities. */
  readonly position: Expr;
  readonly rate: Expr;
  /** The row of B and the κ that it has while it is held. */
  readonly gradient: Sparse[number];
  readonly curvature: Expr;
  readonly limits: Limits | undefined;
  /** The most that dry friction can exert. */
  readonly friction: Expr;
  /** Symbols for what friction and the stops exert, which outputs may use. */
  readonly frictionEffort: Expr;
  readonly limitEffort: Expr;
}

/** All are expressions of the parameters. */
export interface Limits {
  readonly low: Expr;
  readonly high: Expr;
  readonly restitution: Expr;
  /** A size that the position's rounding errors are proportional to. */
  readonly scale: Expr;
}

/** The symbols among its efforts. One that it cannot have is the constant 0. */
export const effortsOf = ({ frictionEffort, limitEffort }: Restraint): Expr[] =>
  [frictionEffort, limitEffort].filter((effort) => !isConstant(effort));

/** Whether its two stops are in one place, so that they hold it against any effort. */
export const isPinned = ({ limits }: Restraint): Expr => (limits ? le(limits.high, limits.low) : FALSE);
