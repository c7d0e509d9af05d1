// What all forms of problem have in common.

import type { Expr } from "../symbolic/expr.js";
import type { Substitution } from "../symbolic/graph.js";
import type { Vector } from "../symbolic/vector.js";

export interface Common {
  /** The symbol for the time since the start. */
  readonly time: Expr;
  /** A symbol for each number of the state, and its starting value. */
  readonly state: Vector;
  readonly start: Vector;
  /** The names of the constraints or invariants, in row order. */
  readonly rowNames: readonly string[];
}

/** A line of `holonom check`: a label, with some names or a text. */
export type Fact = readonly [label: string, value: string | readonly string[]];

/** What sliding needs of a form. */
export interface SlidingForm<P> {
  /** The problem with its rates or forces changed, which is where a switch may take a share. */
  withRates(change: Substitution): P;
  /**
   * The time derivative of an expression of the state, under the changed rates. Undefined where it would
   * need the derivative of a share.
   */
  rateOf(expression: Expr, change: Substitution): Expr | undefined;
}

/** x' = rates, 0 = constraints. The state is x, and then the algebraic variables. */
export interface SemiExplicit {
  readonly rates: Vector;
  readonly constraints: Vector;
  /** The index of each number of the state, if any is above 1. */
  readonly variableIndices?: readonly number[];
}

/** What can be asked of a problem without knowing its form. */
export interface Form<P> {
  /** Every expression in the equations of motion. */
  equations(problem: P): Vector;
  /** The problem with each of those changed. `defined` says what the new symbols in them stand for. */
  withEquations(problem: P, change: Substitution, defined?: readonly (readonly [Expr, Expr])[]): P;
  /** Absent, or undefined, if the motion cannot slide along a switch. */
  sliding?(problem: P): SlidingForm<P> | undefined;
  /** Whether an event may give this expression a new value. */
  canSet(problem: P, target: Expr): boolean;
  /** Whether new values for the targets can change an expression of the state, or its rate, at once. */
  moves(problem: P, targets: Vector, expression: Expr): boolean;

  semiExplicit?(problem: P): SemiExplicit;
  /** How far rounding in the constraints moves each number of the state, in units of the machine epsilon. */
  inheritedRounding?(problem: P): Vector;
  /** Residuals of quantities that keep their value, whatever an event makes it. */
  invariants?(problem: P): Vector;
  describe(problem: P): Fact[];
  /** The rows that assembly checks, if those are not `rowNames`. */
  assemblyRowNames?(problem: P): readonly string[];
  /** The rows whose Jacobian an implicit method factors, if building the model has not bounded its fill. */
  newtonRows?(problem: P): Vector | undefined;
  /** Whether an output has one value, in a form where some may have many. */
  isUnique?(problem: P, expression: Expr): boolean;
}

export const namesOf = (symbols: Vector): string[] => symbols.map(({ name }) => name);
