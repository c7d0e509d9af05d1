import type { Analysis, AnalysisFactory, Subject } from "./analysis.js";
import { contributors } from "./contributors/contributors.js";
import { convergence } from "./convergence.js";
import { sensitivity } from "./sensitivity/sensitivity.js";
import { statistics } from "./statistics/statistics.js";
import { combined } from "./summarizer.js";
import { yields } from "./yield.js";

/** The names are those of the stored summaries. */
const ANALYSES: Readonly<Record<string, AnalysisFactory<unknown>>> = {
  statistics,
  contributors,
  yields,
  sensitivity,
  convergence,
};

/** Every analysis that applies to a study, as one. */
export function analysesFor(subject: Subject): Analysis<Readonly<Record<string, unknown>>> {
  const analyses = Object.entries(ANALYSES).map(([name, create]) => [name, create(subject)] as const);
  return {
    ...combined(Object.fromEntries(analyses)),
    conclude(summaries) {
      const conclusions = analyses.flatMap(([name, analysis]) => analysis?.conclude(summaries[name]) ?? []);
      return {
        tables: Object.assign({}, ...conclusions.map(({ tables }) => tables)),
        warnings: conclusions.flatMap(({ warnings }) => warnings),
      };
    },
  };
}
