// Outputs against parameters.

import { fewRows } from "../../analysis/row-sample.js";
import type { Description } from "../../results/description.js";
import { realsIn } from "../../results/rows.js";
import { note, panels, section } from "../html.js";
import { whole } from "../numbers.js";
import { type Bins, binsFor, meansIn } from "../plot/bins.js";
import { chart } from "../plot/chart.js";
import { dots, line, markers, type Point } from "../plot/marks.js";
import { extent, type Scale, scaleFor } from "../plot/scale.js";
import type { Samples } from "../samples.js";
import { plottedOutputs } from "../samples.js";

const MOST_PANELS = 24;
const POINTS = 1200;
const BINS = 12;
/** A bin with fewer points gives too noisy a mean. */
const LEAST_IN_BIN = 8;

interface Variable {
  readonly name: string;
  readonly values: number[];
}

type Parameter = Variable & { readonly bins: Bins };

/** The variance of the output that the parameter's bins explain, up to a factor that all parameters share. */
function explained(parameter: Parameter, output: Variable): number {
  const means = meansIn(parameter.bins, parameter.values, output.values);
  const total = means.reduce((sum, { count }) => sum + count, 0);
  const overall = means.reduce((sum, { mean, count }) => sum + (mean * count) / total, 0);
  return means.reduce((sum, { mean, count }) => sum + count * (mean - overall) ** 2, 0);
}

/** Taken along the axis, so that a long tail does not pull the line off the points. */
function localMeans(parameter: Parameter, values: readonly number[], { isLog }: Scale): number[] {
  return meansIn(parameter.bins, parameter.values, isLog ? values.map(Math.log) : values).map(
    ({ mean, count }) => {
      if (count < LEAST_IN_BIN) return Number.NaN;
      return isLog ? Math.exp(mean) : mean;
    },
  );
}

function scatter(parameter: Parameter, output: Variable): string {
  const { bins } = parameter;
  const points = parameter.values.map((value, i): Point => [value, output.values[i]]);
  const y = scaleFor(output.values);
  const centres = localMeans(parameter, parameter.values, bins.scale);
  const trend = localMeans(parameter, output.values, y)
    .map((mean, k): Point => [centres[k], mean])
    .filter(([, mean]) => !Number.isNaN(mean));
  return chart({
    title: `${output.name} against ${parameter.name}`,
    x: bins.scale,
    y,
    xLabel: parameter.name,
    yLabel: output.name,
    marks: [(points.length < 100 ? markers : dots)(points, "c0"), line(trend, "line c1")],
  });
}

export function responseSection(description: Description, samples: Samples): string {
  const { varied, outputs } = description;
  const { solutions } = samples;
  const rows = fewRows(solutions, POINTS);
  const varying = (names: readonly string[]): Variable[] =>
    names.flatMap((name) => {
      const column = realsIn(solutions.columns, name);
      const values = rows.map((row) => column[row]);
      const [low, high] = extent(values);
      return low < high ? [{ name, values }] : [];
    });
  const parameters = varying(varied).map((variable) => ({
    ...variable,
    bins: binsFor(variable.values, BINS),
  }));
  const responses = varying(plottedOutputs(description));
  const each = Math.floor(MOST_PANELS / responses.length);
  const plots = responses.flatMap((output) =>
    parameters
      .map((parameter) => ({ parameter, strength: explained(parameter, output) }))
      .sort((a, b) => b.strength - a.strength)
      .slice(0, each)
      .map(({ parameter }) => scatter(parameter, output)),
  );
  const isCapped =
    plots.length > 0 && (each < parameters.length || plottedOutputs(description).length < outputs.length);
  return section(
    "Outputs against parameters",
    `${rows.length < solutions.seen ? `A random ${whole(rows.length)} members. ` : ""}Each output's strongest parameter comes first. A line joins local means.`,
    panels(plots),
    isCapped ? note(`Showing ${plots.length} of ${outputs.length * varied.length} pairs.`) : "",
  );
}
