// Warns of varied parameters that nothing uses.
import { inWords } from "../input/wording.js";
import type { Model } from "../model/model.js";
import { constantsOf } from "../problem/mechanical.js";
import type { Design } from "../sampling/design.js";
import { expressionsOf, type Simulation } from "../simulation/simulation.js";
import { symbolsOf } from "../symbolic/graph.js";

/** Headings that number a table's rows. Such a column is made a parameter only to reach the results. */
const LABEL =
  /^((id|run|case|member|row|index|idx|label|sample|trial|test|scenario|serial|number|no|nr)(_?(id|no|nr|num|number|index))?|\w+_id)$/i;

export function unusedParameterWarnings(simulation: Simulation, model: Model, design: Design): string[] {
  const { problem } = simulation;
  // The scope has read the times too. A redundant row is in no equation, but decides whether a member fails.
  const used = new Set(
    symbolsOf([
      ...expressionsOf(simulation),
      ...model.scope.expressions,
      ...(model.given ?? []),
      ...(problem.form === "mechanical" ? constantsOf(problem) : []),
      ...(problem.form === "mechanical" ? problem.redundant.map((row) => row.position ?? row.velocity) : []),
    ]),
  );
  const isTable = design.spec.type === "table";
  const names = design.names.filter(
    (name, i) => !used.has(model.varied[i]) && !(isTable && LABEL.test(name)),
  );
  if (names.length === 0) return [];
  const [verb, it] = names.length > 1 ? ["are", "them"] : ["is", "it"];
  return [
    `${inWords(names)} ${verb} varied, but nothing uses ${it}, so no result can depend on ${it}. Look for a number written in place of the name, a definition that is not used, or a factor that is fixed at 0; or take ${it} out of ${isTable ? "the table" : "`vary`"}.`,
  ];
}
