// A problem as kernels use it: the operations that methods and outputs are written in.

import type { Builder } from "../kernel/builder.js";
import type { Precision } from "../kernel/precision.js";
import type { Space } from "../problem/space.js";
import { BOUNDED } from "../symbolic/domain.js";
import type { Expr } from "../symbolic/expr.js";
import { dependence, fold, rebuild, type Substitution, substitution } from "../symbolic/graph.js";
import type { Vector } from "../symbolic/vector.js";

/** A time since the start. */
export interface StageTime {
  readonly time: Expr;
  /**
   * The time that comparisons see: the same, but a hair inside the segment between two breakpoints.
   * A step that ends on a jump thus feels the load from before it, and the next step the one after.
   */
  readonly inside: Expr;
  /** The values of the symbols that change only between steps: the modes of switches, and the counts of events. */
  readonly discrete?: readonly (readonly [Expr, Expr])[];
}

/** The same time, with other values for some of the symbols that change only between steps. */
export const withDiscrete = (
  stageTime: StageTime,
  values: readonly (readonly [Expr, Expr])[],
): StageTime => ({
  ...stageTime,
  discrete: [...(stageTime.discrete ?? []), ...values],
});

export interface Point {
  readonly state: Vector;
  /** The state's velocity, as a tangent. */
  readonly rate: Vector;
}

export interface Evaluation extends Point {
  readonly multipliers: Vector;
  readonly fault: Expr;
}

/** A state that was moved onto its constraints. */
export interface Projected {
  readonly state: Vector;
  /** The tangent it moved along. */
  readonly correction: Vector;
  readonly fault: Expr;
}

export interface Assembled {
  readonly state: Vector;
  /** The distance that the positions moved. */
  readonly shift: Expr;
  /** The row that could not be met. */
  readonly unmetRow: Expr;
  readonly fault: Expr;
}

/** What dense output needs to know of a step. */
export interface StepData {
  readonly h: Expr;
  readonly from: Point;
  readonly to: Point;
  /** The tangent that the method moved along, before any projection. */
  readonly increment: Vector;
  /** ∫ rate dt by the method's own weights. On Rⁿ this is the increment. */
  readonly integratedRate: Vector;
  readonly correction: Vector;
  /** The coefficient of θ²(1 − θ)² that lifts cubic Hermite interpolation to order 4. */
  readonly quartic?: Vector;
  /**
   * The method's own dense output: coefficients of θ, θ², … in the offset from the start. Stiff problems
   * need it, since their rates magnify small errors and would spoil a Hermite interpolant.
   */
  readonly polynomial?: readonly Vector[];
  /** The same from an explicit method, which takes further stages. Those are computed only if it is used. */
  readonly extension?: readonly Vector[];
}

export interface Dynamics {
  /** The space that the whole state lives in. */
  readonly space: Space;
  /** The rate at a state, taken as it is. */
  evaluate(state: Vector, stageTime: StageTime): Evaluation;
  /** The same, after velocities have been made to obey the constraints. */
  consistent(state: Vector, stageTime: StageTime): Evaluation;
  /** Newton's method on the position constraints or invariants, to rounding level. */
  project(state: Vector, stageTime: StageTime): Projected;
  assemble(stageTime: StageTime): Assembled;
  /** The assembled state, with a velocity along one branch if several meet there. */
  depart?(state: Vector, stageTime: StageTime): Vector;
  /** The largest residual of the constraints as the user wrote them. */
  drift(state: Vector, stageTime: StageTime): Expr;
  /** Whether the equations have kept the rank that they started with: redundant rows still hold, and no determinant has changed sign. */
  remainsRegular(state: Vector, stageTime: StageTime): Expr;
  /** Moves a state onto constraints that may have jumped. Absent where `consistent` does that. */
  afterJump?(state: Vector, stageTime: StageTime): Projected;
  /** The state in which the targets of an event have new values. Absent where each is just a number of the state. */
  reset?(state: Vector, targets: Vector, values: Vector, stageTime: StageTime): Omit<Projected, "correction">;
  /** Told of the consistent point at the start, and after each breakpoint. */
  restart?(point: Evaluation, stageTime: StageTime): void;
  /** The vectors that `interpolate` needs; they are kept in variables in between. */
  denseOutput(stepData: StepData): readonly Vector[];
  /** The state a fraction θ of the way through a step. */
  interpolate(dense: readonly Vector[], theta: Expr): Vector;
  /** Gives an output expression its value at a point. */
  observe(point: Evaluation, stageTime: StageTime): Substitution;
  /** Symbols whose values need a linear solve. */
  readonly solved: Vector;
}

/** The kernel that is being written, and its arithmetic. */
export interface KernelTarget {
  readonly kernel: Builder;
  readonly precision: Precision;
}

/** A problem, with the means to give its symbols the values of a point. */
export interface Bound<P> {
  readonly problem: P;
  at(state: Vector, stageTime: StageTime): Substitution;
}

/** Puts values for nodes, and a moment for the symbol `time`. */
export function bind(
  values: readonly (readonly [Expr, Expr])[],
  time: Expr,
  stageTime: StageTime,
): Substitution {
  const known = [...values, ...(stageTime.discrete ?? [])];
  const inside = substitution([...known, [time, stageTime.inside]]);
  if (stageTime.inside === stageTime.time) return inside;
  // A comparison may guard a domain, as in t > c ? sqrt(t − c) : 0, so both must see the same side of c.
  const [hasTime, hasState] = [dependence([time]), dependence(values.map(([node]) => node))];
  const isGuarded = (node: Expr): boolean => BOUNDED.has(node.op) && hasTime(node) && !hasState(node);
  return fold<Expr>(
    (node, args) => (node.truth || isGuarded(node) ? inside(node) : rebuild(node, args)),
    [...known, [time, stageTime.time]],
  );
}

/** The state with new values for those of its numbers that are among the targets. */
export const withValues = (symbols: Vector, state: Vector, targets: Vector, values: Vector): Vector =>
  symbols.map((name, i) => values[targets.indexOf(name)] ?? state[i]);
