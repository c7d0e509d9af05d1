// Reads a study's `solver`.
import { type Place, suggest } from "../input/place.js";
import { F64 } from "../kernel/precision.js";
import type { HostIntegrator } from "../methods/linear/host-integrator.js";
import type { Method } from "../methods/method.js";
import { implementationOf } from "../methods/method.js";
import type { SolverSpec } from "../methods/registry.js";
import { DEFAULT_METHODS, METHODS, OWN_OPTIONS } from "../methods/registry.js";
import type { Model } from "../model/model.js";
import type { Problem } from "../problem/problem.js";
import type { Table } from "../problem/table.js";
import type { Schedule, Settings } from "../simulation/simulation.js";
import { readAbsoluteTolerance } from "./absolute-tolerance.js";

const DEFAULT_CONTROL = { rtol: 1e-5, max_steps: 100_000 };

const STEPS_FOR_A_KNOT = 4;

const GENERAL_METHODS = ["herk5", "tsit5", "dopri5", "dop853", "radau5"];

/** Whether a study is about its solver as well as its model. Its results then depend on the coordinates, which must not change unasked. */
export function keepsAbsolute({
  solver = {},
  convergence,
}: {
  solver?: SolverSpec;
  convergence?: unknown;
}): boolean {
  const { method = DEFAULT_METHODS.mechanical, step, stabilization } = solver;
  return (step ?? stabilization ?? convergence) !== undefined || !GENERAL_METHODS.includes(method);
}

export interface Solver {
  readonly method: Method;
  /** With the defaults filled in. */
  readonly options: SolverSpec;
  readonly settings: Settings;
  /** Present if the method runs on the host. */
  readonly hostIntegrator: HostIntegrator | undefined;
}

const namesOf = (methods: readonly Method[]): string[] => methods.map(({ name }) => name);

const stabilizationsOf = ({ stabilizations }: Method): readonly (string | undefined)[] =>
  stabilizations.length > 0 ? stabilizations : [undefined];

const leavesOutStates = (method: Method, problem: Problem): boolean =>
  problem.form === "mechanical" &&
  problem.layout.extraStates > 0 &&
  !implementationOf(method, problem)?.takesExtraStates;

const leavesOutRestraints = (method: Method, problem: Problem, options: SolverSpec): boolean =>
  problem.form === "mechanical" &&
  problem.restraints.length > 0 &&
  !implementationOf(method, problem)?.takesRestraints?.(options);

/** Whether a method takes the model with this stabilization and otherwise its defaults. */
function takes(method: Method, problem: Problem, stabilization = method.stabilizations[0]): boolean {
  const implementation = implementationOf(method, problem);
  return (
    implementation !== undefined &&
    !leavesOutStates(method, problem) &&
    !leavesOutRestraints(method, problem, { stabilization }) &&
    !implementation.checkCompatibility?.(problem, { stabilization })
  );
}

function readStabilization(
  spec: SolverSpec,
  method: Method,
  able: readonly Method[],
  place: Place,
): SolverSpec {
  const { name, stabilizations } = method;
  const stabilization = spec.stabilization ?? stabilizations.at(0);
  if (stabilization === undefined) return {};
  if (stabilizations.includes(stabilization)) return { stabilization };
  const others = namesOf(able.filter((other) => other.stabilizations.includes(stabilization)));
  const here = stabilizations.length > 0 ? suggest(stabilization, stabilizations) : "Remove this key.";
  throw place
    .at("stabilization")
    .error(
      `${name} has no stabilization "${stabilization}".`,
      others.length > 0 ? `${here} It goes with: ${others.join(", ")}.` : here,
    );
}

/** Where an option would be taken, as in "srm, psrm" or "stabilization baumgarte with euler, heun". */
function ownersOf(key: string, able: readonly Method[], problem: Problem): string[] {
  const owners = new Map<string | undefined, string[]>();
  for (const method of able) {
    for (const stabilization of stabilizationsOf(method)) {
      if (
        takes(method, problem, stabilization) &&
        key in (implementationOf(method, problem)?.defaults?.(problem, { stabilization }) ?? {})
      )
        owners.set(stabilization, [...(owners.get(stabilization) ?? []), method.name]);
    }
  }
  return [...owners].map(
    ([stabilization, names]) =>
      (stabilization ? `stabilization ${stabilization} with ` : "") + names.join(", "),
  );
}

/** The stabilization and the method's own options, with their defaults. */
function readOwnOptions(
  spec: SolverSpec,
  method: Method,
  able: readonly Method[],
  problem: Problem,
  span: number,
  place: Place,
): SolverSpec {
  const chosen = readStabilization(spec, method, able, place);
  const given = { ...spec, ...chosen };
  const incompatibility = implementationOf(method, problem)?.checkCompatibility?.(problem, given);
  if (incompatibility) {
    const choices =
      incompatibility.key === "stabilization"
        ? method.stabilizations.filter((other) => takes(method, problem, other))
        : namesOf(able);
    throw place
      .at(incompatibility.key)
      .error(incompatibility.problem, incompatibility.remedy ?? `Choose from: ${choices.join(", ")}.`);
  }

  const defaults = implementationOf(method, problem)?.defaults?.(problem, given, span) ?? {};
  const foreign = Object.entries(spec).find(
    ([key, value]) => value !== undefined && OWN_OPTIONS.includes(key) && !(key in defaults),
  )?.[0];
  if (foreign) {
    const owners = ownersOf(foreign, able, problem);
    const setting = chosen.stabilization ? ` with stabilization ${chosen.stabilization}` : "";
    throw place
      .at(foreign)
      .error(
        `${method.name}${setting} has no option \`${foreign}\` for this model.`,
        owners.length > 0 ? `Remove it, or choose from: ${owners.join("; ")}.` : "Remove it.",
      );
  }
  return { ...chosen, ...defaults };
}

/** Every knot of a table ends a step, so the default allows for them. */
const defaultControl = (tables: readonly Table[]): typeof DEFAULT_CONTROL => ({
  ...DEFAULT_CONTROL,
  max_steps: tables.reduce(
    (steps, { knots }) => steps + STEPS_FOR_A_KNOT * (knots.data?.length ?? 0),
    DEFAULT_CONTROL.max_steps,
  ),
});

export function readSolver(spec: SolverSpec, model: Model, schedule: Schedule, place: Place): Solver {
  const { problem, tables } = model;
  const name = spec.method ?? DEFAULT_METHODS[problem.form];
  const method = METHODS.find((other) => other.name === name);
  if (!method) throw place.at("method").error(`Unknown method "${name}".`, suggest(name, namesOf(METHODS)));
  const able = METHODS.filter((other) => takes(other, problem));
  const implementation = implementationOf(method, problem);
  if (!implementation || leavesOutStates(method, problem)) {
    const refused = implementation ? "a mechanism with extra `states`" : "this kind of model";
    throw place
      .at("method")
      .error(`${name} cannot take ${refused}.`, `Choose from: ${namesOf(able).join(", ")}.`);
  }
  const own = readOwnOptions(spec, method, able, problem, schedule.latestEnd - schedule.start, place);

  if (leavesOutRestraints(method, problem, { ...own, ...spec })) {
    const isMethodAble = able.includes(method);
    throw place
      .at(!isMethodAble ? "method" : spec.variant ? "variant" : "stabilization")
      .error(
        `${name}${isMethodAble ? " with this setting" : ""} cannot take a joint's \`limits\` or \`friction\`.`,
        isMethodAble ? "Remove this key." : `Choose from: ${namesOf(able).join(", ")}.`,
      );
  }

  const { step } = spec;
  if (step === undefined && !method.controller) {
    const adaptive = namesOf(able.filter(({ controller }) => controller)).join(", ");
    throw place
      .at("method")
      .error(
        `${name} has no error control, so it needs a fixed step.`,
        `Add solver.step, or choose from: ${adaptive}.`,
      );
  }
  const clash = (["rtol", "atol", "first_step", "max_step"] as const).find((key) => spec[key] !== undefined);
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
    ...(step === undefined && defaultControl(tables)),
    ...own,
    fallback: "auto",
    ...spec,
  };
  const {
    rtol = 0,

    first_step: firstStep,
    max_step: maxStep,
    max_steps: maxSteps = Number.POSITIVE_INFINITY,
  } = options;
  const hostIntegrator = implementation.hostIntegrator?.(options);
  const absolute =
    step === undefined ? readAbsoluteTolerance(spec.atol, rtol, model, place.at("atol")) : { atol: 0 };
  return {
    method,
    options,
    hostIntegrator,
    settings: { step, rtol, ...absolute, firstStep, maxStep, maxSteps },
  };
}
