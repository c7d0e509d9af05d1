import type { Description } from "../results/description.js";
import type { Analysis, AnalysisFactory } from "./analysis.js";
import { convergence } from "./convergence.js";
import { sensitivity } from "./sensitivity/sensitivity.js";
import { statistics } from "./statistics/statistics.js";

const ANALYSES: readonly AnalysisFactory[] = [statistics, sensitivity, convergence];

/** Every analysis that applies to a study, as one. */
export function analysesFor(description: Description): Analysis {
  const analyses = ANALYSES.flatMap((create) => create(description) ?? []);
  return {
    add(batch) {
      for (const analysis of analyses) analysis.add(batch);
    },
    finish() {
      const conclusions = analyses.map((analysis) => analysis.finish());
      return {
        tables: Object.assign({}, ...conclusions.map(({ tables }) => tables)),
        warnings: conclusions.flatMap(({ warnings }) => warnings),
      };
    },
  };
}
