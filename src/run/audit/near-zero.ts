// A value near zero can be all error, and yet be as good as the tolerance asks.

import { largest } from "../../linalg/dense.js";
import type { Simulation } from "../../simulation/simulation.js";
import { dependsOn, nodesOf } from "../../symbolic/graph.js";
import type { Probed, ProbedState } from "./probe.js";
import type { Quantity } from "./quantity.js";

/** A state this small beside the largest may be nothing but rounding. */
export const NEGLIGIBLE = 1e-9;
/** The error that is expected, in tolerances of a value's terms: where they cancel, and where it swings or has died away. */
const [IN_A_RESIDUAL, IN_A_SWING] = [1000, 20];
/** The tolerance that a fixed step is taken to aim at. */
const FIXED_STEP_AIM = 1e-5;
/** A value below this share of its terms is their rounding. */
const ROUNDING = 1e4 * Number.EPSILON;
const LEAKED = 16 * Number.EPSILON;

/** Magnitudes: of the run's error, of the reference's value, and of the reference's own error. */
export interface Comparison {
  readonly error: number;
  readonly truth: number;
  readonly doubt: number;
}

const swings = ({ history }: ProbedState): boolean =>
  history.filter((value, k) => value * history[k - 1] < 0).length >= 2;

export function isMeant(
  quantity: Quantity,
  { states, sizes }: Probed,
  { settings, schedule, problem }: Simulation,
  { error, truth, doubt }: Comparison,
): boolean {
  // The size of its terms is not known, so only an error at the rounding of the member's states is passed over.
  if (quantity.form === "derived")
    return error <= ROUNDING * largest(states.map(({ peak }) => peak)) && truth <= doubt;
  const own = sizes.get(quantity) ?? 0;
  const greatest = largest([...sizes.values(), ...states.map(({ peak }) => peak)]);
  const span = schedule.latestEnd - schedule.start;
  // Inertia passes rounding from each coordinate of a mechanism to all the others.
  const isOfMechanism =
    problem.form === "mechanical" && !dependsOn([quantity.expression], problem.layout.split(problem.state).z);
  if (isOfMechanism && quantity.form !== "time_when" && Math.max(own, error) <= LEAKED * greatest)
    return true;
  const resolved = doubt < 0.1 * truth;
  // A motion that symmetry rules out has no size of its own.
  const ruledOut = !resolved && own <= NEGLIGIBLE * greatest;
  const size =
    quantity.form === "time_when"
      ? span
      : (ruledOut ? greatest : own) * (quantity.form === "integral" ? span : 1);
  const allowed = (settings.rtol || FIXED_STEP_AIM) * size;

  if (!resolved) {
    const left = Math.max(truth, doubt);
    const vanishes = ruledOut || left <= Math.max(0.2 * error, ROUNDING * size);
    if (vanishes && left <= allowed && error <= Math.min(IN_A_RESIDUAL * allowed, 0.1 * size)) return true;
  }
  // The digits of a decay matter however small it is. Those of an oscillation do not, where it passes through zero.
  const used = new Set(nodesOf([quantity.expression]));
  const oscillates =
    quantity.form !== "time_when" &&
    states.some((probed) => used.has(probed.state.expression) && swings(probed));
  const nearZero = oscillates
    ? !quantity.varies || truth <= allowed
    : resolved && truth <= Number.EPSILON * size;
  return nearZero && error <= Math.min(IN_A_SWING * allowed, 1e-3 * size);
}
