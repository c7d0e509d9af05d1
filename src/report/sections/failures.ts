// Where in parameter space members failed.

import type { RowSample } from "../../analysis/row-sample.js";
import { fewRows } from "../../analysis/row-sample.js";
import type { Description } from "../../results/description.js";
import { realsIn } from "../../results/rows.js";
import { leftOut, note, panels, section, table } from "../html.js";
import { digitsToResolve, real, whole } from "../numbers.js";
import { type Bins, binsFor, countsIn } from "../plot/bins.js";
import { chart } from "../plot/chart.js";
import { dots, markers, type Point, polygons, rectangle } from "../plot/marks.js";
import { extent, linearScale, wantsLog } from "../plot/scale.js";
import type { Samples } from "../samples.js";
import { colour } from "../style.js";

const BINS = 24;
const MOST_PARAMETERS = 6;
const POINTS = 1000;

interface Profile {
  readonly name: string;
  readonly bins: Bins;
  /** The percentage of the members in each bin that failed. */
  readonly rates: readonly number[];
  /** How far the failures' distribution is from the successes', from 0 to 1. */
  readonly separation: number;
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

function profileOf(name: string, successes: RowSample, failures: readonly RowSample[]): Profile {
  const samples = [successes, ...failures];
  const commonest = samples.reduce((a, b) => (b.seen > a.seen ? b : a));
  const range = extent(samples.flatMap((sample) => extent(realsIn(sample.columns, name))));
  const bins = binsFor(range, BINS, range[0] > 0 && wantsLog(realsIn(commonest.columns, name)));
  // Samples are thinned by different amounts, so each is scaled back to the members it stands for.
  const [good, ...bad] = samples.map((sample) =>
    countsIn(bins, realsIn(sample.columns, name)).map(
      (count) => count && (count * sample.seen) / sample.keys.length,
    ),
  );
  const failed = good.map((_, k) => sum(bad.map((counts) => counts[k])));
  const [allGood, allFailed] = [sum(good) || 1, sum(failed)];
  return {
    name,
    bins,
    rates: failed.map((count, k) => count && (100 * count) / (count + good[k])),
    separation: sum(failed.map((count, k) => Math.abs(count / allFailed - good[k] / allGood))) / 2,
  };
}

const ratePlot = ({ name, bins, rates }: Profile): string =>
  chart({
    title: `Failures against ${name}`,
    x: bins.scale,
    y: linearScale([0, 1.05 * Math.max(...rates)], 0),
    xLabel: name,
    yLabel: "% failed",
    marks: [
      polygons(
        rates.map((rate, k) => rectangle(bins.edges[k], bins.edges[k + 1], 0, rate)),
        "bins c1",
      ),
    ],
  });

function mapPlot(
  across: Profile,
  up: Profile,
  { solutions, successes = solutions, failures }: Samples,
): string {
  const pointsOf = (sample: RowSample): Point[] => {
    const [x, y] = [realsIn(sample.columns, across.name), realsIn(sample.columns, up.name)];
    return fewRows(sample, POINTS).map((row) => [x[row], y[row]]);
  };
  const kinds = [...failures];
  return chart({
    title: `Failures in ${across.name} and ${up.name}`,
    x: across.bins.scale,
    y: up.bins.scale,
    xLabel: across.name,
    yLabel: up.name,
    marks: [
      dots(pointsOf(successes), "grey half"),
      ...kinds.map(([, sample], k) =>
        (sample.keys.length < 100 ? markers : dots)(pointsOf(sample), colour(k + 1)),
      ),
    ],
    legend: [["succeeded", "grey half"], ...kinds.map(([status], k) => [status, colour(k + 1)] as const)],
  });
}

export function failureSection({ varied }: Description, samples: Samples): string {
  const { solutions, successes = solutions, failures } = samples;
  if (failures.size === 0 || varied.length === 0) return "";
  const profiles = varied
    .map((name) => profileOf(name, successes, [...failures.values()]))
    .sort((a, b) => b.separation - a.separation)
    .slice(0, MOST_PARAMETERS);
  const leading = profiles.slice(0, 3).map(({ name }) => name);
  const ranges = [...failures].map(([status, sample]) => [
    status,
    whole(sample.seen),
    ...leading.map((name) => {
      const [low, high] = extent(realsIn(sample.columns, name));
      return (
        [low, high].map((end) => real(end, digitsToResolve(high, high - low))).join(" to ") +
        (sample.keys.length < sample.seen ? " (sampled)" : "")
      );
    }),
  ]);
  const isThinned = [successes, ...failures.values()].some(({ seen }) => seen > POINTS);
  return section(
    "Where members failed",
    "The parameter that best separates failures from successes comes first.",
    table(["status", "count", ...leading], ranges),
    panels([
      profiles.length > 1 ? mapPlot(profiles[0], profiles[1], samples) : "",
      ...profiles.map(ratePlot),
    ]),
    note(
      isThinned && profiles.length > 1
        ? `The map has up to about ${whole(POINTS)} points of each kind, so their density does not show how likely failure is.`
        : "",
    ),
    leftOut(profiles.length, varied.length, "parameters"),
  );
}
