import type { RowSample } from "../../analysis/row-sample.js";
import type { Description } from "../../results/description.js";
import { realsIn } from "../../results/rows.js";
import { leftOut, note, panels, section } from "../html.js";
import { counted, real, whole } from "../numbers.js";
import { histogram } from "../plot/histogram.js";
import { extent } from "../plot/scale.js";
import type { RunSummary } from "../run-summary.js";
import type { Samples } from "../samples.js";
import { plottedOutputs } from "../samples.js";

const basisOf = ({ keys: { length: size }, seen }: RowSample, noun: string): string =>
  size < seen ? `A random ${whole(size)} of ${counted(seen, noun)}.` : `Of ${counted(seen, noun)}.`;

export function histogramSection(
  description: Description,
  samples: Samples,
  { nominal }: RunSummary,
): string {
  const { study, outputs, comparisons } = description;
  const { solutions } = samples;
  const plots = panels(
    plottedOutputs(description)
      .filter((name) => !comparisons.includes(name))
      .map((name) =>
        histogram(name, realsIn(solutions.columns, name), {
          nominal: nominal?.outputs[name],
          limits: study.spec?.[name],
        }),
      ),
  );
  return section(
    "Distributions",
    basisOf(solutions, study.convergence ? "reference solution" : "successful member"),
    plots,
    plots && leftOut(plottedOutputs(description).length, outputs.length, "outputs"),
  );
}

export function driftSection({ study }: Description, { solutions }: Samples): string {
  const drifts = realsIn(solutions.columns, "drift").filter((drift) => drift > 0);
  if (study.convergence || drifts.length === 0) return "";
  const zeros = solutions.keys.length - drifts.length;
  return section(
    "Drift",
    `Each member's largest constraint residual after any step. ${basisOf(solutions, "successful member")}`,
    panels([histogram("drift", drifts, { isLog: true })]),
    note(
      `The largest among them is ${real(extent(drifts)[1], 2)}.${zeros > 0 ? ` Left out: ${counted(zeros, "member")} with none.` : ""}`,
    ),
  );
}
