import { digitsToResolve, real } from "../numbers.js";
import { binsFor, countsIn } from "./bins.js";
import { chart } from "./chart.js";
import { line, type Point, polygons, rectangle } from "./marks.js";
import { extent, linearScale, logScale } from "./scale.js";

export interface HistogramOptions {
  readonly isLog?: boolean;
  readonly nominal?: number | null;
  readonly limits?: { readonly min?: number; readonly max?: number };
}

/** A limit further from the values than this many times their range is named, and not drawn. */
const FARTHEST_LIMIT = 2;
const PERCENT = {
  ...linearScale([0, 105], 0),
  ticks: [0, 25, 50, 75, 100].map((value) => ({ value, label: `${value}%` })),
};

/** With the cumulative curve, the nominal value and the limits. Empty unless the values differ. */
export function histogram(
  name: string,
  values: Float64Array,
  { isLog, nominal, limits = {} }: HistogramOptions = {},
): string {
  const [low, high] = extent(values);
  if (!(low < high)) return "";
  const bins = binsFor(values, Math.min(48, Math.ceil(2.5 * Math.cbrt(values.length)) + 2), isLog);
  const counts = countsIn(bins, values);
  const total = counts.reduce((sum, count) => sum + count);
  const shares = counts.map((count) => (100 * count) / total);
  const peak = Math.max(...shares);
  // A lone member in a tail stays visible.
  const bars = shares.flatMap((share, k) =>
    share > 0 ? [rectangle(bins.edges[k], bins.edges[k + 1], 0, Math.max(share, peak / 150))] : [],
  );
  let below = 0;
  const cumulative = bins.edges.map((edge, k): Point => {
    below += shares[k - 1] ?? 0;
    return [edge, (peak * below) / 100];
  });

  const isNear = (value: number): boolean =>
    Math.abs(bins.scale.fraction(value) - 0.5) <= 0.5 + FARTHEST_LIMIT;
  const rules = [
    { label: "nominal", value: nominal, classes: "ink" },
    { label: "min", value: limits.min, classes: "c1" },
    { label: "max", value: limits.max, classes: "c1" },
  ].flatMap(({ value, ...rule }) => (typeof value === "number" ? { ...rule, value } : []));
  const drawn = rules.filter(({ value }) => isNear(value));
  const digits = digitsToResolve(high, (high - low) / 10);
  return chart({
    title: name,
    x: (bins.scale.isLog ? logScale : linearScale)(extent([low, high, ...drawn.map(({ value }) => value)])),
    y: linearScale([0, 1.05 * peak], 0),
    right: PERCENT,
    xLabel: name,
    yLabel: "% of values",
    marks: [
      polygons(bars, "bins c0"),
      line(cumulative, "line c2"),
      ...drawn.map(({ value, classes }) =>
        line(
          [
            [value, 0],
            [value, 1.05 * peak],
          ],
          `line dashed ${classes}`,
        ),
      ),
    ],
    legend: [
      ["cumulative", "c2"],
      ...rules.map(
        ({ label, value, classes }) =>
          [`${label} ${real(value, digits)}${isNear(value) ? "" : " (off the axis)"}`, classes] as const,
      ),
    ],
  });
}
