import { derivativeAlong } from "../symbolic/derivative.js";
import { ONE } from "../symbolic/expr.js";
import { dependsOn, paired } from "../symbolic/graph.js";
import type { Vector } from "../symbolic/vector.js";
import type { Common, Form } from "./form.js";
import { namesOf } from "./form.js";
/** y' = rates(y, t), on which invariants(y, t) = 0. */
export interface FirstOrderProblem extends Common {
  readonly form: "first-order";
  readonly rates: Vector;
  readonly invariants: Vector;
}

export const FIRST_ORDER: Form<FirstOrderProblem> = {
  equations: ({ rates, invariants }) => [...rates, ...invariants],
  withEquations: (problem, change) => ({
    ...problem,
    rates: problem.rates.map(change),
    invariants: problem.invariants.map(change),
  }),
  sliding: (problem) => ({
    withRates: (change) => ({ ...problem, rates: problem.rates.map(change) }),
    rateOf: (expression, change) =>
      derivativeAlong([...paired(problem.state, problem.rates.map(change)), [problem.time, ONE]])(expression),
  }),
  canSet: ({ state }, target) => state.includes(target),
  moves: ({ state, rates }, targets, expression) =>
    dependsOn([expression, ...rates.filter((_, i) => dependsOn([expression], [state[i]]))], targets),
  semiExplicit: ({ rates }) => ({ rates, constraints: [] }),
  invariants: ({ invariants }) => invariants,
  describe: ({ state, rowNames }) => [
    ["states", namesOf(state).filter(Boolean)],
    ["invariants", rowNames],
  ],
  newtonRows: ({ rates }) => rates,
};
