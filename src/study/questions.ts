// Checks what a study asks about its outputs: the limits of `spec`, and the precision of `design.until`.
import { type Place, suggest } from "../input/place.js";
import type { StudySpec } from "./schema.js";

function requireOutput(name: string, outputs: readonly string[], place: Place): void {
  if (!outputs.includes(name))
    throw place.error(
      `"${name}" is not an output.`,
      outputs.length > 0 ? suggest(name, outputs) : "List it under `outputs` first.",
    );
}

export function checkQuestions(
  { spec = {}, design = {}, outputs = {}, vary = {} }: StudySpec,
  root: Place,
): void {
  const names = Object.keys(outputs);
  for (const [name, { min, max }] of Object.entries(spec)) {
    const place = root.at("spec", name);
    requireOutput(name, names, place);
    if (min === undefined && max === undefined)
      throw place.error("It has no limit.", "Give min, max or both.");
    if (min !== undefined && max !== undefined && min > max)
      throw place.error(`min, ${min}, is above max, ${max}.`, "Swap them.");
  }

  const { until, replicates = 1 } = design;
  if (!until) return;
  const place = root.at("design", "until");
  requireOutput(until.output, names, place.at("output"));
  if ((until.relative === undefined) === (until.absolute === undefined))
    throw place.error(
      "It needs exactly one of relative and absolute.",
      `Write, say, { output: ${until.output}, relative: 0.01 }.`,
    );
  if (replicates > 1)
    throw place.error(
      "A run cannot stop early if it has replicates.",
      "Remove design.replicates; one design gives an interval too.",
    );
  if (Object.keys(vary).length === 0)
    throw place.error("The study varies nothing.", 'List parameters under "vary".');
}
