// Reads a study's `solver`.
import { type Place, suggest } from "../input/place.js";
import { F64 } from "../kernel/precision.js";
import type { Method } from "../methods/method.js";
import type { SolverSpec } from "../methods/options.js";
import { METHODS } from "../methods/registry.js";
import type { Problem } from "../model/problem.js";
import type { Schedule, Settings } from "../simulation/simulation.js";

const DEFAULT_METHODS: Readonly<Record<Problem["form"], string>> = {
  mechanical: "herk5",
  "first-order": "tsit5",
};
const DEFAULT_CONTROL = { rtol: 1e-5, atol: 1e-6, max_steps: 100_000 };

export interface Solver {
  readonly method: Method;
  /** With the defaults filled in. */
  readonly options: SolverSpec;
  readonly settings: Settings;
}

const namesOf = (methods: readonly Method[]): string[] => methods.map(({ name }) => name);

export function readSolver(spec: SolverSpec, problem: Problem, schedule: Schedule, place: Place): Solver {
  const name = spec.method ?? DEFAULT_METHODS[problem.form];
  const method = METHODS.find((other) => other.name === name);
  if (!method) throw place.at("method").error(`Unknown method "${name}".`, suggest(name, namesOf(METHODS)));
  const able = METHODS.filter(({ forms }) => forms.includes(problem.form));
  if (!able.includes(method)) {
    throw place
      .at("method")
      .error(`${name} cannot take this kind of model.`, `Choose from: ${namesOf(able).join(", ")}.`);
  }

  const { stabilization = method.stabilizations[0], step } = spec;
  if (!method.stabilizations.includes(stabilization)) {
    throw place
      .at("stabilization")
      .error(
        `${name} has no stabilization "${stabilization}".`,
        suggest(stabilization, method.stabilizations),
      );
  }

  if (step === undefined && !method.controller) {
    const adaptive = namesOf(able.filter(({ controller }) => controller)).join(", ");
    throw place
      .at("method")
      .error(
        `${name} has no error control, so it needs a fixed step.`,
        `Add solver.step, or choose from: ${adaptive}.`,
      );
  }
  const clash = (["rtol", "atol", "first_step"] as const).find((key) => spec[key] !== undefined);
  if (step !== undefined && clash) {
    throw place
      .at(clash)
      .error(`\`${clash}\` is for error control, but \`step\` fixes the step.`, "Keep one of them.");
  }
  if (step !== undefined && (schedule.latestEnd - schedule.start) / step > 2 ** 48) {
    throw place.at("step").error("This step is too short ever to reach the end.", "Lengthen it.");
  }
  if ((spec.rtol ?? 1) < F64.tightestTolerance) {
    throw place
      .at("rtol")
      .error("Double precision cannot meet this tolerance.", `Use ${F64.tightestTolerance} or more.`);
  }

  const options: SolverSpec = {
    method: name,
    ...(step === undefined && DEFAULT_CONTROL),
    stabilization,
    fallback: "auto",
    ...spec,
  };
  const {
    rtol = 0,
    atol = 0,
    first_step: firstStep,
    max_steps: maxSteps = Number.POSITIVE_INFINITY,
  } = options;
  return { method, options, settings: { step, rtol, atol, firstStep, maxSteps } };
}
