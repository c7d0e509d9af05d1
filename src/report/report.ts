// report.html: one file with no script and no external resource.

import type { Findings } from "../analysis/analysis.js";
import type { Description } from "../results/description.js";
import { escaped } from "./html.js";
import type { RunSummary } from "./run-summary.js";
import type { Samples } from "./samples.js";
import { answerSection, titleOf } from "./sections/answer.js";
import { convergenceSection, levelsSection } from "./sections/convergence.js";
import { driftSection, histogramSection } from "./sections/distributions.js";
import { failureSection } from "./sections/failures.js";
import { historySection } from "./sections/histories.js";
import { responseSection } from "./sections/responses.js";
import { sensitivitySection } from "./sections/sensitivity.js";
import {
  auditSection,
  contributorSection,
  runSection,
  statisticsSection,
  yieldSection,
} from "./sections/tables.js";
import { STYLE } from "./style.js";

export type { RunSummary };

const page = (title: string, sections: readonly string[]): string => `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}</title><style>${STYLE}</style></head>
<body>${sections.join("")}</body></html>
`;

export function renderReport(
  description: Description,
  samples: Samples,
  run: RunSummary,
  tables: Readonly<Record<string, Findings>>,
): string {
  const [statistics, sensitivity, convergence] = ["statistics", "sensitivity", "convergence"].map(
    (name) => tables[name]?.rows ?? [],
  );
  return page(titleOf(description), [
    answerSection(description, run, { statistics, sensitivity, convergence }),
    yieldSection(tables.yield?.rows ?? []),
    convergence.length > 0 ? "" : contributorSection(tables.contributors?.rows ?? []),
    convergenceSection(convergence),
    sensitivitySection(sensitivity),
    failureSection(description, samples),
    statisticsSection(description, statistics),
    histogramSection(description, samples),
    responseSection(description, samples),
    historySection(description, samples.records),
    driftSection(description, samples),
    levelsSection(convergence),
    auditSection(run),
    runSection(run),
  ]);
}
