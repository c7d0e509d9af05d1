// report.html: one file with no script and no external resource.

import type { Findings } from "../analysis/analysis.js";
import type { Description } from "../results/description.js";
import type { PosePoint } from "../results/poses.js";
import { escaped } from "./html.js";
import { sceneOf } from "./picture/scene.js";
import type { RunSummary } from "./run-summary.js";
import type { Samples } from "./samples.js";
import { answerSection, titleOf } from "./sections/answer.js";
import { convergenceSection, levelsSection } from "./sections/convergence.js";
import { driftSection, histogramSection } from "./sections/distributions.js";
import { failureSection } from "./sections/failures.js";
import { historySection } from "./sections/histories.js";
import { pictures } from "./sections/picture.js";
import { responseSection } from "./sections/responses.js";
import { sensitivitySection } from "./sections/sensitivity.js";
import { studySection } from "./sections/study.js";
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
  const [statistics, sensitivity, convergence, yields, contributors, poses] = [
    "statistics",
    "sensitivity",
    "convergence",
    "yield",
    "contributors",
    "poses",
  ].map((name) => tables[name]?.rows ?? []);
  const answer = answerSection(description, run, {
    statistics,
    sensitivity,
    convergence,
    yields,
    contributors,
  });
  const figures = pictures(run.drawing && sceneOf(run.drawing, poses as readonly PosePoint[]));
  const totals = sensitivity.filter(({ t, index, _note }) => t === null && index === "ST" && !_note);
  return page(titleOf(description, run), [
    figures ? `<div class="lead">${answer}<div>${figures}</div></div>` : answer,
    studySection(description, samples, run),
    yieldSection(yields),
    convergenceSection(convergence),
    sensitivitySection(sensitivity),
    failureSection(description, samples),
    histogramSection(description, samples, run),
    statisticsSection(description, statistics),
    convergence.length > 0 ? "" : contributorSection(contributors),
    responseSection(description, samples, [...contributors, ...totals]),
    historySection(description, samples.records),
    driftSection(description, samples),
    levelsSection(convergence),
    auditSection(run),
    runSection(run),
  ]);
}
