// Whether a constraint that followed from the others stops doing so.
import { dot, largest, type Numbers, plus, scaled, times } from "../../linalg/dense.js";
import { shortestSolver } from "../../linalg/factor.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import { equationsOf } from "../../problem/problem.js";
import { roundingScale } from "../../symbolic/derivative.js";
import { constant } from "../../symbolic/expr.js";
import { paired, symbolsOf } from "../../symbolic/graph.js";
import { type Moment, momentOf } from "./approach.js";
import type { Cause } from "./failure.js";
import { numbersOf, ownersOf, quoted } from "./lost-rank.js";

/** How far the motion is carried on, as a share of the run. */
const AHEAD = 1e-2;
const NEWTON_PASSES = 10;
/** A residual counts as met, and as unmet, at these multiples of its terms. */
const [MET, UNMET] = [1e-14, 1e-11];

/** Carries the motion a little further, meets the other constraints there, and looks at the redundant ones. */
export function lostRedundancy(problem: MechanicalProblem, last: Moment, span: number): Cause | undefined {
  const { space, layout, state, time, holonomic, jacobian, bias, redundant } = problem;
  if (redundant.length === 0) return undefined;
  const { q, v } = layout.split(state);
  const symbols = symbolsOf([
    ...equationsOf(problem),
    ...redundant.flatMap(({ position, velocity, slack }) => [position ?? velocity, slack]),
    ...state,
  ]);
  const moved = (at: Moment, tangent: Numbers, velocities = v.map(at)): Moment =>
    momentOf([
      ...paired(symbols, symbols.map(at)),
      [time, last(time) + AHEAD * span],
      ...paired(q, space.retract(q, tangent.map(constant)).map(at)),
      ...paired(v, velocities),
    ]);

  let at = moved(last, scaled(AHEAD * span, v.map(last)));
  for (let pass = 0; pass < NEWTON_PASSES; pass++) {
    const rows = numbersOf(jacobian.slice(0, holonomic.length), v.length, at);
    at = moved(at, scaled(-1, shortestSolver(rows, v.length)(holonomic.map(at))));
  }
  const rows = numbersOf(jacobian, v.length, at);
  const slip = plus(times(rows, v.map(at)), bias.map(at));
  at = moved(
    at,
    v.map(() => 0),
    plus(v.map(at), shortestSolver(rows, v.length)(slip), -1),
  );

  const scale = roundingScale();
  if (!holonomic.every((g) => Math.abs(at(g)) <= MET * (at(scale(g)) + largest(q.map(at))))) return undefined;
  const unmet = redundant.filter(({ position, velocity, jacobian: row, slack }) => {
    const [gradient] = numbersOf([row], v.length, at);
    const reach = largest((position ? q : v).map(at)) * Math.sqrt(dot(gradient, gradient));
    return Math.abs(at(position ?? velocity)) > at(slack) + UNMET * (at(scale(position ?? velocity)) + reach);
  });
  if (unmet.length === 0) return undefined;
  return {
    fact: `${quoted(ownersOf(unmet.map(({ name }) => name)))}, redundant at the nominal start, cannot hold together with the other constraints as the motion goes on`,
    remedy: "Make the dimensions agree exactly, or remove the redundancy.",
  };
}
