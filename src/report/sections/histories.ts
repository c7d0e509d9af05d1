// Quantile bands of the recorded values over time.

import type { Description } from "../../results/description.js";
import { leftOut, panels, section } from "../html.js";
import { counted, whole } from "../numbers.js";
import { chart } from "../plot/chart.js";
import { band, line, markers, type Point, polygons, rectangle } from "../plot/marks.js";
import { extent, linearScale, scaleFor } from "../plot/scale.js";
import type { RecordSample } from "../record-sample.js";
import { plottedRecords } from "../samples.js";

const LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95];

function quantile(sorted: Float64Array, level: number): number {
  const position = level * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

/** One curve for each of `LEVELS`. Members share their times, though some end early. */
function quantileCurves({ histories }: RecordSample, column: number): Point[][] {
  const times = histories.map(({ columns }) => columns[0]).reduce((a, b) => (b.length > a.length ? b : a));
  const curves = LEVELS.map((): Point[] => []);
  const values = new Float64Array(histories.length);
  for (let i = 0; i < times.length; i++) {
    let count = 0;
    for (const { columns } of histories) {
      if (i < columns[column].length && Number.isFinite(columns[column][i]))
        values[count++] = columns[column][i];
    }
    const sorted = values.subarray(0, count).sort();
    if (count > 0)
      for (const [k, level] of LEVELS.entries()) curves[k].push([times[i], quantile(sorted, level)]);
  }
  return curves;
}

function bands(records: RecordSample, name: string, k: number): string {
  const [q05, q25, median, q75, q95] = quantileCurves(records, k + 1);
  if (median.length === 0) return "";
  const x = linearScale(extent(median.map(([t]) => t)), 0.01);
  const y = scaleFor([...q05, ...q95].map(([, value]) => value));
  // A single time has no band, so it gets a box.
  const between = (lower: Point[], upper: Point[], classes: string) => {
    const [[t, low]] = lower;
    const half = Math.abs(t) / 100 || 0.1;
    return lower.length > 1
      ? band(lower, upper, classes)
      : polygons([rectangle(t - half, t + half, low, upper[0][1])], classes);
  };
  return chart({
    title: name,
    x,
    y,
    xLabel: "t",
    yLabel: name,
    marks: [
      between(q05, q95, "c0 pale"),
      between(q25, q75, "c0 half"),
      line(median, "line c0"),
      markers(median.length < 12 ? median : [], "c0"),
    ],
    legend:
      records.histories.length > 1
        ? [
            ["median", "c0"],
            ["25 to 75%", "c0 half"],
            ["5 to 95%", "c0 pale"],
          ]
        : [],
  });
}

export function historySection(description: Description, records: RecordSample): string {
  const { study, recorded } = description;
  const { histories, seen, stride } = records;
  const names = plottedRecords(description);
  if (histories.length === 0) return "";
  const basis = [
    `${histories.length < seen ? `A random ${whole(histories.length)} of` : "Of"} ${counted(seen, "recorded member")}`,
    study.convergence ? ", at the last level" : "",
    stride > 1 ? `, at one recorded time in ${whole(stride)}` : "",
  ];
  return section(
    "Over time",
    `${basis.join("")}. A member counts until it stops or fails.`,
    panels(names.map((name, k) => bands(records, name, k))),
    leftOut(names.length, recorded.length, "recorded values"),
  );
}
