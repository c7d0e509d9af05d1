// What a study asks of each member, with every expression read.

import type { Precision } from "../kernel/precision.js";
import type { Analysis } from "../linear-dae/analysis.js";
import type { HostIntegrator } from "../methods/linear/host-integrator.js";
import type { Method } from "../methods/method.js";
import type { SolverSpec } from "../methods/registry.js";
import type { NodeBudget } from "../model/budget.js";
import { conditionsOf } from "../problem/event.js";
import { equationsOf } from "../problem/problem.js";
import type { Table } from "../problem/table.js";
import type { Switching, SwitchingModel } from "../switching/switching.js";
import { analyseSwitching } from "../switching/switching.js";
import type { Expr } from "../symbolic/expr.js";
import type { Formula } from "../symbolic/formula.js";
import type { Vector } from "../symbolic/vector.js";
import type { RecordTimes } from "./stepping/ticks.js";

export const REDUCTIONS = ["min", "max", "mean", "rms", "integral"] as const;

/** An output that the kernel finds. */
export type DirectOutput = { readonly name: string; readonly expression: Expr } & (
  | { readonly form: "final" | "time_when" | (typeof REDUCTIONS)[number] }
  | { readonly form: "at"; readonly time: Expr }
);

/** An output that the host computes from earlier ones. The columns of its formulas are the parameters, its `uses`, then its `finals`. */
export interface DerivedOutput {
  readonly name: string;
  readonly form: "derived";
  /** The positions of the outputs that it uses. */
  readonly uses: readonly number[];
  /** The values at the end that it needs besides, which the kernel finds. */
  readonly finals: Vector;
  readonly value: Formula;
  /** 1 where it has a value. */
  readonly domain: Formula;
  readonly isComparison: boolean;
}

export type Output = DirectOutput | DerivedOutput;

/** What the kernel evaluates for an output. */
export const expressionsIn = (output: Output): Vector =>
  output.form === "derived" ? output.finals : [output.expression];

export interface Recording extends RecordTimes {
  readonly names: readonly string[];
  readonly values: Vector;
}

/** Times here are absolute. Expressions are of the varied parameters. */
export interface Schedule {
  readonly start: number;
  readonly end: Expr;
  readonly latestEnd: number;
  readonly breakpoints: Vector;
}

/** The solver's numbers. They reach the kernel as uniforms, so changing them needs no compilation. Which of them are defined does. */
export interface Settings {
  /** Undefined under error control. */
  readonly step: number | undefined;
  readonly rtol: number;
  /** For the directions of the state that `atolByDirection` does not list. Undefined if they follow their own scales. */
  readonly atol: number | undefined;
  readonly atolByDirection?: ReadonlyMap<number, number>;
  /** The share of a state's own scale that is its absolute tolerance. Undefined if a kernel keeps no scales. */
  readonly scaleShare?: number;
  /** A larger share, which the fallback tries for members that cannot meet that one. */
  readonly relaxedShare?: number;
  /** Where a tolerance is given, use the state's own if that is smaller. */
  readonly lesserAtol?: boolean;
  readonly firstStep: number | undefined;
  readonly maxStep: number | undefined;
  readonly maxSteps: number;
  /** Go on even if the member looks stiff. */
  readonly patient?: boolean;
}

export interface Simulation extends SwitchingModel {
  readonly tables: readonly Table[];
  readonly budget: NodeBudget;
  readonly varied: Vector;
  readonly schedule: Schedule;
  readonly outputs: readonly Output[];
  readonly stop: Expr | undefined;
  readonly recording: Recording | undefined;
  readonly method: Method;
  readonly options: SolverSpec;
  readonly settings: Settings;
  /** Present if the method runs on the host. */
  readonly hostIntegrator: HostIntegrator | undefined;
  /** Names a simulation that is not the study's own, but is made from it for an experiment. */
  readonly variant?: string;
  /** For a linear DAE. */
  readonly linear?: Analysis;
  /** In a convergence study, the settings of every level. */
  readonly levels?: readonly Settings[];
  /** A member that fails keeps the outputs that it had by then. */
  readonly reportsFailures?: boolean;
}

export interface Target {
  readonly precision: Precision;
  /** Add increments with Kahan's compensation. */
  readonly compensated: boolean;
}

/** What the study asks to be told of each member. */
export const requestedExpressions = ({ outputs, stop, recording }: Simulation): Vector => [
  ...outputs.flatMap(expressionsIn),
  ...(stop ? [stop] : []),
  ...(recording?.values ?? []),
];

/** Every expression that a member's kernel evaluates. */
export const expressionsOf = (simulation: Simulation): Vector => [
  ...equationsOf(simulation.problem),
  ...simulation.problem.start,
  ...requestedExpressions(simulation),
  ...conditionsOf(simulation.events),
  ...simulation.events.flatMap(({ values }) => values),
];

/** A fixed step keeps its grid, and a method on the host finds its own switches. */
export const switchingOf = (simulation: Simulation, precision: Precision): Switching =>
  analyseSwitching(
    simulation,
    !simulation.hostIntegrator && simulation.settings.step === undefined,
    precision,
  );

/** What is followed through every step: the values under reductions, and the conditions. */
export function followedExpressions({ outputs, stop }: Simulation): { values: Vector; conditions: Vector } {
  const ofForms = (forms: readonly string[]): Vector =>
    outputs.filter(({ form }) => forms.includes(form)).flatMap(expressionsIn);
  return { values: ofForms(REDUCTIONS), conditions: [...ofForms(["time_when"]), ...(stop ? [stop] : [])] };
}
