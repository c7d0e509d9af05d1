// Explicit Runge-Kutta methods, in Munthe-Kaas's form: stages are offsets in the tangent space at
// the start of the step. A mechanism is integrated through its acceleration-level equation.

import { Dae } from "../../dynamics/dae/dae.js";
import { FirstOrder } from "../../dynamics/first-order/first-order.js";
import type { Builder } from "../../kernel/builder.js";
import { firstFault } from "../../kernel/status.js";
import { abs, max } from "../../symbolic/expr.js";
import { minus, plus } from "../../symbolic/vector.js";
import { requireIndex } from "../dae/compatibility.js";
import { stateSpace } from "../dae/state-space.js";
import type { Attempt, Incompatibility, Method, Step, Stepper } from "../method.js";
import type { CommonSolverOptions } from "../options.js";
import { unstabilized } from "../stabilization/none.js";
import { STABILIZATION_OPTIONS, STABILIZATIONS } from "../stabilization/registry.js";
import type { Stabilizer } from "../stabilization/stabilizer.js";
import { halfExplicitStrangenessFree } from "../strangeness-free/half-explicit.js";
import { embeddedError } from "./embedded-error.js";
import { extendedPolynomial } from "./extension.js";
import { explicitStages, Slopes } from "./stages.js";
import type { Tableau } from "./tableau.js";

function attempt(tableau: Tableau, kernel: Builder, stabilizer: Stabilizer, step: Step): Attempt {
  const { space } = stabilizer.dynamics;
  const { from, h } = step;
  const equation = stabilizer.equation(step);
  const rates = new Slopes(kernel, tableau.b.length, from.rate);
  const { slopes, offsets, fault } = explicitStages(
    kernel,
    { ...equation, rows: tableau.a, h },
    ({ offset, c }) => {
      const stage = equation.stage(space.retract(from.state, offset), step.at(c));
      rates.push(stage.rate);
      return { slope: space.dexpInv(offset, stage.slope), fault: stage.fault };
    },
  );

  const increment = slopes.integral(h, tableau.b);
  const unprojected = space.retract(from.state, plus(increment, step.compensation));
  const end = equation.settle(unprojected, step.at(1));
  // The slope at the corrected end completes the error estimate, and begins the next step.
  slopes.push(space.dexpInv(increment, end.slope));
  const magnitudeAtEnd = space.magnitude(end.to.state);
  const error = embeddedError(
    tableau,
    (weights) => slopes.integral(h, weights),
    () => ({
      stageDifference: minus(increment, offsets[0]),
      magnitude: space.magnitude(from.state).map((before, i) => max(before, magnitudeAtEnd[i])),
    }),
  );
  const { departure } = end;
  return {
    to: end.to,
    observed: end.observed,
    unprojected,
    evaluations: tableau.b.length,
    increment,
    integratedRate: rates.integral(h, tableau.b),
    correction: end.correction,
    quartic: tableau.quartic && slopes.integral(h, tableau.quartic),
    extension:
      tableau.extension &&
      extendedPolynomial(tableau.extension, h, increment, slopes.values.toReversed(), (offset, c) =>
        space.dexpInv(offset, equation.stage(space.retract(from.state, offset), step.at(c)).slope),
      ),
    fault: firstFault(fault, end.fault),
    error:
      error && departure
        ? { ...error, estimate: error.estimate.map((own, i) => max(abs(own), departure[i])) }
        : error,
  };
}

type Shape = typeof STABILIZATION_OPTIONS;

const chosen = ({ stabilization = "post" }: CommonSolverOptions) => STABILIZATIONS[stabilization];

const requireInvariants = (options: CommonSolverOptions): Incompatibility | undefined =>
  chosen(options).firstOrder
    ? undefined
    : { key: "stabilization", problem: `Stabilization ${options.stabilization} is for mechanisms.` };

export function rungeKutta(name: string, summary: string, tableau: Tableau): Method<Shape> {
  const stepper = (kernel: Builder, stabilizer: Stabilizer): Stepper => ({
    ...stabilizer,
    attempt: (step) => attempt(tableau, kernel, stabilizer, step),
  });
  return {
    name,
    summary,
    order: tableau.order,
    options: STABILIZATION_OPTIONS,
    stabilizations: Object.keys(STABILIZATIONS),
    // At equal error, a safety of 0.9 takes a tenth more attempts, since up to a third of them are rejected.
    controller: tableau.error && { safety: 0.8, shrink: 0.2, grow: 10 },
    forms: {
      "first-order": {
        checkCompatibility: (_, options) => requireInvariants(options),
        stepper({ problem, kernel, precision, options }) {
          const dynamics = new FirstOrder(problem, kernel, precision);
          return stepper(kernel, chosen(options).firstOrder?.(dynamics) ?? unstabilized(dynamics));
        },
      },
      mechanical: {
        takesExtraStates: true,
        takesRestraints: ({ stabilization, variant }) =>
          stabilization !== "braun-goldfarb" && variant !== "full",
        defaults: (_, options) => chosen(options).defaults?.(options) ?? {},
        checkCompatibility: (problem, options) => chosen(options).checkCompatibility?.(problem),
        stepper: (context) => stepper(context.kernel, chosen(context.options).mechanical(context)),
      },
      dae: {
        checkCompatibility: (problem, options) =>
          requireIndex(problem, name, 1) ?? requireInvariants(options),
        stepper: ({ problem, kernel, precision }) =>
          stepper(kernel, stateSpace(new Dae(problem, kernel, precision))),
      },
      // That stepper has no stages beyond the end of the step.
      ...(!tableau.extension && { "strangeness-free": halfExplicitStrangenessFree(tableau) }),
    },
  };
}
