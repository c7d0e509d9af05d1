// Reads what a study asks to be told: `outputs`, `stop_when` and `record`.

import type { Place } from "../input/place.js";
import type { Model } from "../model/model.js";
import type { Expression } from "../model/scope.js";
import { RESERVED_COLUMNS } from "../results/columns.js";
import type { DirectOutput, Output, Recording, Schedule } from "../simulation/simulation.js";
import { isConstant } from "../symbolic/expr.js";
import { EarlierOutputs } from "./earlier-outputs.js";
import { type RecordSpec, recordTimes } from "./record-times.js";
import { checkWithin, type TimeReader } from "./schedule.js";
import type { StudySpec } from "./schema.js";

const DEFAULT_RECORD_INTERVALS = 100;

export function checkColumnName(name: string, place: Place, varied: readonly string[] = []): void {
  if (RESERVED_COLUMNS.includes(name)) {
    throw place.error(
      `"${name}" is the name of a column that the results already have.`,
      `Rename it, say to "${name}_value".`,
    );
  }
  if (name === "" || name.startsWith("_"))
    throw place.error('A name may not be empty or begin with "_".', "Rename it.");
  if (varied.includes(name)) {
    throw place.error(
      `"${name}" is a varied parameter, which has its own column.`,
      `Rename it, say to "${name}_value".`,
    );
  }
}

export function readOutputs(
  specs: StudySpec["outputs"],
  model: Model,
  schedule: Schedule,
  times: TimeReader,
  parent: Place,
): Output[] {
  const earlier = new EarlierOutputs(model);
  return Object.entries(specs ?? {}).map(([name, spec]) => {
    const place = parent.at(name);
    return earlier.add(
      model.scope.withNames(earlier.meanings, () => read(name, spec, place)),
      place,
    );
  });

  function read(name: string, spec: NonNullable<typeof specs>[string], place: Place): DirectOutput {
    checkColumnName(
      name,
      place,
      model.varied.map((parameter) => parameter.name),
    );
    if (typeof spec !== "object")
      return { name, form: "final", expression: model.scope.real(spec, "solution", place) };

    const { at, ...forms } = spec;
    const given = Object.entries(forms).filter(([, text]) => text !== undefined) as [
      keyof typeof forms,
      Expression,
    ][];
    if (given.length !== 1) {
      throw place.error(
        "An output has exactly one form.",
        "Give one of min, max, mean, rms, integral, time_when, or value with at.",
      );
    }
    const [[form, text]] = given;
    if (at !== undefined && form !== "value")
      throw place.at("at").error(`\`at\` does not go with \`${form}\`.`, "Use it with `value`.");
    if (form === "time_when") return { name, form, expression: model.scope.condition(text, place.at(form)) };
    const expression = model.scope.real(text, "solution", place.at(form));
    if (form !== "value") return { name, form, expression };
    if (at === undefined) return { name, form: "final", expression };
    const time = model.scope.real(at, "parameters", place.at("at"));
    earlier.refuseDuringRun(time, place.at("at"));
    times.check(time, place.at("at"));
    if (isConstant(time)) checkWithin(time.value, schedule, place.at("at"));
    return { name, form: "at", expression, time };
  }
}

/** Fills in the defaults: the state, at every fixed step or else at a hundred intervals. */
export function resolveRecord(
  spec: RecordSpec,
  model: Model,
  { start, latestEnd }: Schedule,
  step: number | undefined,
): RecordSpec {
  const every = step ?? ((latestEnd - start) / DEFAULT_RECORD_INTERVALS || 1);
  return { ...(spec.times ? {} : { every }), values: [...model.stateNames], ...spec };
}

export function readRecording(spec: RecordSpec, model: Model, schedule: Schedule, place: Place): Recording {
  if (spec.times && spec.every !== undefined)
    throw place.error("`times` and `every` are alternatives.", "Keep one of them.");
  const given = spec.values ?? [];
  const entries = Array.isArray(given)
    ? given.map((text, i) => ({ name: text, text, at: place.at("values", i) }))
    : Object.entries(given).map(([name, text]) => ({ name, text, at: place.at("values", name) }));
  if (entries.length === 0)
    throw place.at("values").error("There is nothing to record.", "Name a value, or remove the key.");
  const names = new Set<string>();
  for (const { name, at } of entries) {
    checkColumnName(name, at);
    if (names.has(name)) throw at.error(`"${name}" is recorded twice.`, "Remove one.");
    names.add(name);
  }
  return {
    names: entries.map(({ name }) => name),
    values: entries.map(({ text, at }) => model.scope.real(text, "solution", at)),
    times: recordTimes(spec, schedule, place),
    toEnd: !spec.times,
    members: spec.members ?? Number.POSITIVE_INFINITY,
  };
}
