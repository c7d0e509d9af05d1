import type { Subject } from "../analysis/analysis.js";
import { strataOf } from "../analysis/contributors/strata.js";
import { rowsUntil } from "../simulation/stepping/ticks.js";
import type { Plan } from "../study/plan.js";
import { isIndicator } from "../symbolic/expr.js";

/** What a plan's tables will hold. The study has no model, since threads get a copy with every task. */
export function subjectOf(
  { study: { model, ...study }, simulation, convergence, design }: Plan,
  solvers: readonly string[],
): Subject {
  const { varied, outputs, recording, schedule } = simulation;
  const averaged = ["mean", "rms", "integral", "time_when"];
  return {
    study: { ...study, design: study.design ?? {} },
    varied: varied.map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
    comparisons: outputs
      .filter((output) =>
        output.form === "derived"
          ? output.isComparison
          : isIndicator(output.expression) && !averaged.includes(output.form),
      )
      .map(({ name }) => name),
    recorded: recording?.names ?? [],
    mostRecords: recording ? rowsUntil(recording, schedule.latestEnd, schedule.start) : 0,
    strata: design.distributions.map(strataOf),
    listLengths: design.distributions.map(({ list }) => list?.length),
    solvers,
    orders: Object.fromEntries(convergence?.levels.map(({ method }) => [method.name, method.order]) ?? []),
  };
}
