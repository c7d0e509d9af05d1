// Explicit Runge-Kutta methods, in Munthe-Kaas's form: stages are offsets in the tangent space at
// the start of the step. A mechanism is integrated through its acceleration-level equation.
import { firstFault } from "../../dynamics/status.js";
import { max, mul } from "../../symbolic/expr.js";
import { plus, scaled, type Vector } from "../../symbolic/vector.js";
import type { Attempt, Method, Step, StepperContext } from "../method.js";
import { STABILIZATIONS, type Stabilizer } from "./stabilization.js";
import { forEachStage, Slopes } from "./stages.js";
import { nodeOf, type Tableau } from "./tableau.js";

function attempt(
  tableau: Tableau,
  { kernel, dynamics }: StepperContext,
  stabilizer: Stabilizer,
  step: Step,
): Attempt {
  const { space } = dynamics;
  const { from, size } = step;
  const weights = (row: readonly number[]): Vector => row.toReversed().map((weight) => mul(weight, size));
  const slopes = new Slopes(kernel, tableau.b.length + 1, from.rate);
  const rates = new Slopes(kernel, tableau.b.length, from.rate);
  const fault = kernel.variable(0);

  const rows = tableau.a.map((row) => [nodeOf(row), ...row.toReversed()]);
  forEachStage(kernel, rows, dynamics.evaluate(from.state, step.at(0)).rate, ([c, ...row]) => {
    const offset = slopes.combine(scaled(size, row));
    const stage = dynamics.evaluate(space.move(from.state, offset), step.at(c));
    slopes.push(space.offsetRate(offset, stage.rate));
    rates.push(stage.rate);
    fault.set(firstFault(fault.value, stage.fault));
  });

  const increment = slopes.combine(weights(tableau.b));
  const landed = space.move(from.state, plus(increment, step.carry));
  const end = stabilizer.settle(landed, step.at(1));

  // The slope at the corrected end completes the error estimate, and begins the next step.
  slopes.push(space.offsetRate(increment, end.rate));
  const sizeAtEnd = space.magnitude(end.state);
  return {
    to: { ...end, memory: [] },
    observed: end,
    landed,
    increment,
    travel: rates.combine(weights(tableau.b)),
    correction: end.correction,
    quartic: tableau.quartic && slopes.combine(weights(tableau.quartic)),
    fault: firstFault(fault.value, end.fault),
    error: tableau.error && {
      estimate: slopes.combine(weights(tableau.error)),
      magnitude: space.magnitude(from.state).map((before, i) => max(before, sizeAtEnd[i])),
    },
  };
}

export function rungeKutta(name: string, summary: string, tableau: Tableau): Method {
  return {
    name,
    summary,
    order: tableau.order,
    forms: ["first-order", "mechanical"],
    stabilizations: Object.keys(STABILIZATIONS),
    controller: tableau.error && { safety: 0.9, shrink: 0.2, grow: 10 },
    stepper(context) {
      const stabilizer = STABILIZATIONS[context.options.stabilization ?? "post"](context);
      return {
        projects: stabilizer.projects,
        restart: (point) => ({ ...point, memory: [] }),
        attempt: (step) => attempt(tableau, context, stabilizer, step),
      };
    },
  };
}
