// The contract of a method that runs inside a kernel.
import type { Dynamics, Evaluation, KernelTarget, Point, StageTime, StepData } from "../dynamics/dynamics.js";
import type { FormName, Problem, ProblemOf } from "../problem/problem.js";
import type { Expr, Operand } from "../symbolic/expr.js";
import type { Vector } from "../symbolic/vector.js";
import type { HostIntegrator } from "./linear/host-integrator.js";
import type { NoOptions, OptionShape, Options, OwnOptions } from "./options.js";

/** A point, with whatever else the method carries from one step to the next. */
export interface SolverState extends Point {
  readonly memory: Vector;
}

/** The vectors have an entry for each direction of the state. */
export interface StepControl {
  readonly rtol: Expr;
  readonly atol: Vector;
  /** A direction that grows to this magnitude in the step is only just leaving zero, and Newton's method need not wait for it. */
  readonly ignoredFrom?: Vector;
  /** A time beside which a step counts as short. Without it, that is 1 in the model's units. */
  readonly timeUnit?: Expr;
  /** The last attempt was rejected. */
  readonly retrying: Expr;
}

export interface Step {
  readonly from: SolverState;
  readonly h: Expr;
  /** What rounding lost of earlier increments; to be added to this one. */
  readonly compensation: Vector;
  /** Present under error control. */
  readonly control?: StepControl;
  /** The moment a fraction c of the way through. */
  at(c: Operand): StageTime;
}

export interface Attempt extends Omit<StepData, "h" | "from" | "to"> {
  readonly to: SolverState;
  /** The end as outputs see it, with multipliers from the acceleration-level equation. */
  readonly observed: Evaluation;
  /** The state that the increment led to, before any projection. */
  readonly unprojected: Vector;
  readonly fault: Expr;
  readonly error?: ErrorEstimate;
  /** How often the forces or rates were evaluated. */
  readonly evaluations: Operand;
  /** Writes what the method does once the step has been accepted. */
  accept?(): void;
}

export interface ErrorEstimate {
  readonly estimate: Vector;
  /** The direction of the state that the estimate begins with, if not the first. */
  readonly first?: number;
  /** What `rtol` multiplies, for each entry. */
  readonly magnitude: Vector;
  /** An estimate of lower order. The norm e of `estimate` is then scaled by e / √(e² + 0.01 coarse²). */
  readonly coarse?: Vector;
  /** A further factor on the next step's length. */
  readonly newtonSafety?: Expr;
  /** The most that the next step may be, as a multiple of this one. */
  readonly mostGrowth?: Expr;
  /** The step looks stiff if the norm of `stageDifference` is below `ratio` times that of the estimate. */
  readonly stiffness?: {
    readonly stageDifference: Vector;
    readonly ratio: number;
    readonly coarseRatio?: number;
  };
}

export interface Stepper {
  /** How it evaluates a point, which the start, breakpoints and outputs use too. */
  readonly dynamics: Dynamics;
  /** Whether states are kept on the constraints, so that interpolated ones should be put there too. */
  readonly projects: boolean;
  /** What to carry from a consistent point: the start, or a breakpoint. */
  restart(point: Evaluation, stageTime: StageTime): SolverState;
  attempt(step: Step): Attempt;
}

export interface StepperContext<P = Problem, Shape = NoOptions> extends KernelTarget {
  readonly problem: P;
  /** With the defaults filled in. */
  readonly options: Options<Shape>;
  /** The fixed step; undefined under error control. */
  readonly fixedStep: Expr | undefined;
  /** The stepper that takes the member's other steps, if it has two. */
  readonly sibling?: Stepper;
}

/** h ← h · clamp(safety · error^(−1/order), shrink, grow) */
export interface Controller {
  readonly safety: number;
  readonly shrink: number;
  readonly grow: number;
  /** The power of h in the error estimate, if that is not the method's order. */
  readonly order?: number;
  /** The factor after a fault, if that is not `shrink`. */
  readonly failureShrink?: number;
}

/** Why a method cannot run as it was asked to. Both texts are whole sentences. */
export interface Incompatibility {
  /** The key under `solver` that is at fault. */
  readonly key: string;
  readonly problem: string;
  /** Absent if the remedy is another choice for `key`. */
  readonly remedy?: string;
}

/** A method as it treats one form of problem. `options` has `stabilization`, if the method takes one. */
export interface Implementation<P = Problem, Shape = NoOptions> {
  /** It integrates the extra states of a mechanism, at its full order. */
  readonly takesExtraStates?: boolean;
  /** Whether it takes a mechanism with stops or dry friction, whose rows come and go. */
  takesRestraints?(options: Options<Shape>): boolean;
  /** The options of its own that it takes here, each with its default. `span` is the longest run. */
  defaults?(problem: P, options: Options<Shape>, span?: number): OwnOptions<Shape>;
  checkCompatibility?(problem: P, options: Options<Shape>): Incompatibility | undefined;
  stepper?(context: StepperContext<P, Shape>): Stepper;
  /** In place of `stepper`, for a method that runs on the host. The kernel then replays its steps. */
  hostIntegrator?(options: Options<Shape>): HostIntegrator;
}

export interface Method<Shape = NoOptions> {
  readonly name: string;
  readonly summary: string;
  readonly order: number;
  /** It needs f64, or code too large for a shader. */
  readonly cpuOnly?: boolean;
  /** It factors the Jacobian of the whole model. */
  readonly factorsJacobian?: boolean;
  /** The schemas of its own keys under `solver`. */
  readonly options: Shape;
  /** Values of `stabilization` that it takes; the first is the default. Empty if it has its own way. */
  readonly stabilizations: readonly string[];
  /** Absent for a method with no error estimate. */
  readonly controller?: Controller;
  /** The forms of problem that it takes. */
  readonly forms: { readonly [F in FormName]?: Implementation<ProblemOf<F>, NoInfer<Shape>> };
}

/** Infers the type of a method's options from their schemas. */
export const defineMethod = <Shape extends OptionShape>(method: Method<Shape>): Method<Shape> => method;

/** Undefined if the method does not take this form. */
export const implementationOf = ({ forms }: Method, { form }: Problem): Implementation | undefined =>
  forms[form];

/** A step may be stretched by this factor to reach a stop, which avoids a sliver of a last step. */
export const LAST_STEP_STRETCH = 1.01;
