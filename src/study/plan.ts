// From a study's text to everything a run needs. Any mistake in the study is found here.

import type { Document } from "../input/document.js";
import type { Place } from "../input/place.js";
import { validate } from "../input/validate.js";
import { NodeBudget } from "../model/budget.js";
import { buildModel, type Model, validateModel } from "../model/model.js";
import { checkKeys } from "../model/scope.js";
import type { Renaming } from "../model/urdf/names.js";
import { formOf } from "../problem/problem.js";
import { createDesign, type Design } from "../sampling/design.js";
import { checkKernelSize } from "../simulation/compiled.js";
import type { Simulation } from "../simulation/simulation.js";
import { expressionsIn } from "../simulation/simulation.js";
import { swallowedStartWarnings } from "./absolute-tolerance.js";
import { type Convergence, readConvergence } from "./convergence.js";
import { planLinear } from "./linear.js";
import { findModel, inlineTables, refuseStructural } from "./model-source.js";
import { checkColumnName, readOutputs, readRecording, resolveRecord } from "./outputs.js";
import { oversightWarnings, timelessWarnings } from "./oversights.js";
import type { Platform } from "./platform.js";
import { checkQuestions } from "./questions.js";
import { checkRobotParameters } from "./robot-source.js";
import { readSchedule, TimeReader } from "./schedule.js";
import { type ResolvedStudy, studySchema } from "./schema.js";
import { checkNewtonSize, checkRecordingSize, checkStudySize, mostStoredMembers } from "./size.js";
import { keepsAbsolute, readSolver } from "./solver.js";
import { checkSpectrum } from "./spectrum.js";
import { checkEventTimes, unlocatedSwitchWarnings } from "./switches.js";
import { resolveVary, withConstantsEvaluated } from "./vary.js";

const DEFAULT_AUDIT = 64;

export interface Plan {
  readonly study: ResolvedStudy;
  /** That of the study's file, without its folder and extension. */
  readonly name: string | undefined;
  readonly place: Place;
  readonly model: Model;
  readonly design: Design;
  readonly simulation: Simulation;
  readonly convergence: Convergence | undefined;
  /** Outputs and recorded values that depend on how redundant constraints share a load. */
  readonly notUnique: ReadonlySet<string>;
  readonly renamings: readonly Renaming[];
  readonly warnings: readonly string[];
}

export async function planStudy(document: Document, platform: Platform): Promise<Plan> {
  const { place } = document;
  const given = validate(studySchema, withConstantsEvaluated(document.data), place);
  const spec = { ...given, time: given.time ?? { end: 0 } };
  checkQuestions(spec, place);
  const overrides = { ...spec.parameters };
  const source = await findModel(spec.model, overrides, document, platform);
  const modelSpec = validateModel(source.data, source.place);
  // What shaped the model is one of its parameters, so that the resolved study runs again.
  const shaping = Object.entries(overrides).filter(([name]) => source.structural.has(name));
  if (shaping.length > 0) modelSpec.parameters = { ...modelSpec.parameters, ...Object.fromEntries(shaping) };

  const named = {
    parameters: Object.keys(overrides),
    vary: Object.keys(spec.vary ?? {}).filter((key) => !key.includes("*")),
  };
  refuseStructural(named.vary, source, (name) => place.at("vary", name));
  const parameters = Object.keys(modelSpec.parameters ?? {});
  for (const [key, names] of Object.entries(named)) {
    checkRobotParameters(names, modelSpec, place.at(key));
    checkKeys(names, parameters, "a parameter of the model", place.at(key));
  }
  const varying = resolveVary(
    spec.vary ?? {},
    { ...modelSpec.parameters, ...overrides },
    source.structural,
    place,
  );
  const { vary } = varying;
  // A tolerance has taken its centre from such a value, which the resolved study then needs no more.
  for (const name of varying.centred) delete overrides[name];
  const design = await createDesign({
    vary,
    design: spec.design ?? {},
    parameters,
    place: varying.place,
    readFile: (path, at) => platform.readFile(path, document.file, at),
  });
  refuseStructural(design.names, source, () => place.at("design", "file"));
  checkStudySize(spec, design, place);
  const warnings = [
    ...varying.warnings,
    ...design.notes,
    ...(source.warnings ?? []),
    ...(await inlineTables(modelSpec, source, platform)),
  ];
  for (const name of design.names) {
    checkColumnName(
      name,
      Object.hasOwn(vary, name) ? varying.place.at("vary", name) : place.at("design", "file"),
    );
    if (Object.hasOwn(overrides, name))
      warnings.push(`${name} is varied, so its value under \`parameters\` is not used.`);
  }

  const use = { ...design, start: spec.time.start ?? 0, overrides, keepsAbsolute: keepsAbsolute(spec) };
  const budget = new NodeBudget(place.at("model"), platform.heapBytes);
  const model = budget.spend("model", () => buildModel(modelSpec, use, source.place));
  // The resolved study names a stabilization, under which the choice would be another.
  if (modelSpec.kind === "multibody" && model.representation === "joint") modelSpec.representation = "joint";
  const times = new TimeReader(model, design);
  const schedule = readSchedule(spec.time, times, place.at("time"));
  checkEventTimes(model.events, schedule, times);
  const outputs = readOutputs(spec.outputs, model, schedule, times, place.at("outputs"));
  const convergence =
    spec.convergence && readConvergence(spec.convergence, spec.solver ?? {}, model, schedule, outputs, place);
  const solver = convergence?.levels[0] ?? readSolver(spec.solver ?? {}, model, schedule, place.at("solver"));
  for (const method of new Set((convergence?.levels ?? [solver]).map(({ method }) => method)))
    if (method.factorsJacobian)
      checkNewtonSize(
        { problem: model.problem, method, budget },
        place.at(convergence ? "convergence" : "solver"),
      );
  const chosenAt = convergence ? place.at("convergence", "methods") : place.at("solver", "method");
  const linear = planLinear(model, schedule, convergence?.levels ?? [solver], chosenAt);
  warnings.push(...(linear?.warnings ?? []));
  const record = spec.record && resolveRecord(spec.record, model, schedule, solver.settings.step);
  const simulation: Simulation = {
    problem: model.problem,
    events: model.events,
    tables: model.tables,
    budget,
    varied: model.varied,
    schedule,
    ...solver,
    outputs,
    linear: linear?.analysis,
    levels: convergence?.levels.map(({ settings }) => settings),
    stop:
      spec.stop_when === undefined ? undefined : model.scope.condition(spec.stop_when, place.at("stop_when")),
    recording: record && readRecording(record, model, schedule, place.at("record")),
    // Last, so that it has the parts of the outputs too.
    written: { ...model.written, parts: model.scope.writtenParts },
  };

  checkKernelSize(simulation);

  const study: ResolvedStudy = {
    ...spec,
    model: modelSpec,
    ...(spec.parameters && { parameters: overrides }),
    ...(spec.vary && { vary }),
    design: design.spec,
    // A convergence study measures its errors already.
    audit: convergence ? 0 : (spec.audit ?? DEFAULT_AUDIT),
    time: { start: schedule.start, ...spec.time },
    ...(convergence ? { convergence: convergence.spec } : { solver: solver.options }),
    ...(record && { record }),
  };
  warnings.push(...checkSpectrum(simulation, convergence?.levels ?? [solver], model, place));
  if (!given.time) warnings.push(...timelessWarnings(simulation));
  warnings.push(...unlocatedSwitchWarnings(simulation));
  if (!convergence) warnings.push(...swallowedStartWarnings(model, solver.settings, place));
  warnings.push(...oversightWarnings(simulation, model, design));
  const { recording, stop } = simulation;
  if (recording) checkRecordingSize(recording, mostStoredMembers(design, spec), place.at("record"));
  const asked = [
    ...outputs.flatMap((output) =>
      expressionsIn(output).map((expression) => ({ name: output.name, expression })),
    ),
    ...(recording?.values.map((expression, k) => ({ name: recording.names[k], expression })) ?? []),
    ...(stop ? [{ name: "stop_when", expression: stop }] : []),
  ];
  const notUnique = new Set(
    asked
      .filter(({ expression }) => formOf(model.problem).isUnique?.(model.problem, expression) === false)
      .map(({ name }) => name),
  );
  if (notUnique.size > 0) {
    warnings.push(
      `Redundant constraints make these reactions not unique: ${[...notUnique].join(", ")}. Their values are one of many ways to share the load; a rigid model cannot say which is right.`,
    );
  }
  return {
    study,
    name: document.file?.replace(/^.*[/\\]|\.\w+$/g, ""),
    place,
    model,
    design,
    simulation,
    notUnique,
    convergence,
    renamings: source.renamings ?? [],
    warnings: [...warnings, ...model.warnings],
  };
}
