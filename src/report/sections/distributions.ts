import type { RowSample } from "../../analysis/row-sample.js";
import type { Description } from "../../results/description.js";
import { realsIn } from "../../results/rows.js";
import { leftOut, note, panels, section } from "../html.js";
import { counted, real, whole } from "../numbers.js";
import { binsFor, countsIn } from "../plot/bins.js";
import { chart } from "../plot/chart.js";
import { polygons, rectangle } from "../plot/marks.js";
import { extent, linearScale } from "../plot/scale.js";
import type { Samples } from "../samples.js";
import { plottedOutputs } from "../samples.js";

/** Empty unless the values differ. */
function histogram(name: string, values: Float64Array, isLog?: boolean): string {
  const [low, high] = extent(values);
  if (!(low < high)) return "";
  const bins = binsFor(values, Math.min(48, Math.ceil(2.5 * Math.cbrt(values.length)) + 2), isLog);
  const counts = countsIn(bins, values);
  const total = counts.reduce((sum, count) => sum + count);
  const shares = counts.map((count) => (100 * count) / total);
  // A lone member in a tail stays visible.
  const least = Math.max(...shares) / 150;
  const bars = shares.flatMap((share, k) =>
    share > 0 ? [rectangle(bins.edges[k], bins.edges[k + 1], 0, Math.max(share, least))] : [],
  );
  return chart({
    title: name,
    x: bins.scale,
    y: linearScale([0, 1.05 * Math.max(...shares)], 0),
    xLabel: name,
    yLabel: "% of values",
    marks: [polygons(bars, "bins c0")],
  });
}

const basisOf = ({ keys: { length: size }, seen }: RowSample, noun: string): string =>
  size < seen ? `A random ${whole(size)} of ${counted(seen, noun)}.` : `Of ${counted(seen, noun)}.`;

export function histogramSection(description: Description, samples: Samples): string {
  const { study, outputs, comparisons } = description;
  const { solutions } = samples;
  const plots = panels(
    plottedOutputs(description)
      .filter((name) => !comparisons.includes(name))
      .map((name) => histogram(name, realsIn(solutions.columns, name))),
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
    panels([histogram("drift", drifts, true)]),
    note(
      `The largest among them is ${real(extent(drifts)[1], 2)}.${zeros > 0 ? ` Left out: ${counted(zeros, "member")} with none.` : ""}`,
    ),
  );
}
