// Changes to the solver under which a failed member succeeds. Each gives its sentences, if it does.

import { inWords } from "../../input/wording.js";
import { F64 } from "../../kernel/precision.js";
import { directionsOf } from "../../model/named-states.js";
import { counted } from "../../report/numbers.js";
import { givenTimes } from "../../study/absolute-tolerance.js";
import { asCode, rounded } from "../wording.js";
import type { Experiments } from "./experiments.js";
import { type Ending, succeeded } from "./failure.js";

const SHORTER_STEPS = [10, 100, 1000, 10_000];
const [TIGHTER_RTOL, TIGHTER_ATOL] = [1e-3, 1e-9];
/** Ordinary for error control. A tighter `rtol` may be what a member fails on. */
const ORDINARY_RTOL = 1e-5;
/** A state within this many absolute tolerances of zero has hardly a digit. */
const SWALLOWED = 10;
/** An implicit method shows stiffness if it takes this many times fewer steps. */
const FAR_FEWER = 10;

const keyOf = ({ simulation }: Experiments, own: string, ofLevels: string): string =>
  simulation.levels ? `convergence.${ofLevels}` : `solver.${own}`;

export async function shorterStep(experiments: Experiments): Promise<string | undefined> {
  const { step: given = 0, maxSteps } = experiments.settings;
  for (const parts of SHORTER_STEPS) {
    const step = Number((given / parts).toPrecision(6));
    if (experiments.span / step > experiments.affordableSteps) break;
    if (await experiments.with({ step, maxSteps: parts * maxSteps }).succeeding())
      return `The step is too long: with a step of ${rounded(step, 6)} it succeeds. Shorten ${keyOf(experiments, "step", "steps")}.`;
  }
  return undefined;
}

/** An absolute tolerance under which states of the right solution disappear, by the time of the failure. */
async function smallerScale(experiments: Experiments, { reached }: Ending): Promise<string | undefined> {
  const { state } = experiments.simulation.problem;
  const { atol = 0, atolByDirection } = experiments.settings;

  const byState = directionsOf(experiments.simulation.problem, state).map(
    ([i]) => atolByDirection?.get(i) ?? atol,
  );
  if (!byState.some((atol) => atol > 0)) return undefined;
  const finer = await experiments.with(givenTimes(experiments.settings, TIGHTER_ATOL)).succeeding();
  if (!finer) return undefined;
  const { before, last } = await finer.approach(reached);
  const sizeOf = (i: number): number => Math.abs((before.at(-1) ?? last)(state[i]));
  const small = [...state.keys()].filter((i) => sizeOf(i) > 0 && sizeOf(i) < SWALLOWED * byState[i]);
  const cure = `with solver.atol ${rounded(TIGHTER_ATOL)} times as large it succeeds. Lower solver.atol.`;
  if (small.length === 0) return `The tolerance is too loose: ${cure}`;
  const names = small.map((i) => `${asCode(state[i].name)} (${rounded(sizeOf(i), 2)} by then)`);
  return `The absolute tolerance swallows ${inWords(names)}: ${cure}`;
}

export async function tighterTolerance(
  experiments: Experiments,
  ending: Ending,
): Promise<string | undefined> {
  const scale = await smallerScale(experiments, ending);
  const { settings } = experiments;
  const rtol = Math.max(TIGHTER_RTOL * settings.rtol, F64.tightestTolerance);
  if (scale || rtol >= settings.rtol) return scale;
  const key = keyOf(experiments, "rtol", "tolerances");
  if (await experiments.with({ rtol }).succeeding())
    return `The tolerance is too loose: with an rtol of ${rounded(rtol)} it succeeds. Lower ${key}.`;
  if (!settings.atol && !settings.atolByDirection) return undefined;
  const both = { rtol, ...givenTimes(settings, TIGHTER_RTOL) };
  return (await experiments.with(both).succeeding())
    ? `The tolerance is too loose: with rtol and atol ${rounded(TIGHTER_RTOL)} times as large it succeeds. Lower ${key} and solver.atol.`
    : undefined;
}

export async function looserTolerance(experiments: Experiments): Promise<string | undefined> {
  const { settings } = experiments;
  if (settings.rtol > 0.1 * ORDINARY_RTOL) return undefined;
  const factor = ORDINARY_RTOL / settings.rtol;

  const key = keyOf(experiments, "rtol", "tolerances");
  if (await experiments.with({ rtol: ORDINARY_RTOL }).succeeding())
    return `It succeeds if ${key} is loosened to ${rounded(ORDINARY_RTOL)}.`;
  return (await experiments.with({ rtol: ORDINARY_RTOL, ...givenTimes(settings, factor) }).succeeding())
    ? `It succeeds if ${key} and solver.atol are ${rounded(factor)} times as large.`
    : undefined;
}

/** `needed` is how many steps the explicit method would take. */
export function stiffness(implicit: Experiments, ending: Ending, needed: number): string | undefined {
  if (!succeeded(ending) || FAR_FEWER * ending.steps > needed) return undefined;
  const { name } = implicit.simulation.method;
  return `The model is stiff: ${name} succeeds in ${counted(ending.steps, "step")}. Set solver.method to ${name}.`;
}
