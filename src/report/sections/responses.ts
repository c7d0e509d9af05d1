// Outputs against parameters.

import type { Row } from "../../analysis/analysis.js";
import { meanOf, momentsOf, sdOf } from "../../analysis/moments.js";
import { fewRows } from "../../analysis/row-sample.js";

import type { Description } from "../../results/description.js";
import { realsIn } from "../../results/rows.js";
import { leftOut, panels, section } from "../html.js";
import { whole } from "../numbers.js";
import { type Bins, binsFor, meansIn } from "../plot/bins.js";
import { chart } from "../plot/chart.js";
import { dots, line, markers, type Point } from "../plot/marks.js";
import { extent, type Scale, scaleFor } from "../plot/scale.js";
import { numberIn } from "../rows.js";
import type { Samples } from "../samples.js";
import { plottedOutputs } from "../samples.js";

const [MOST_PANELS, MOST_FOR_AN_OUTPUT] = [12, 3];
/** A parameter matters if it has this share of an output's variance. */
const LEAST_SHARE = 0.1;
const POINTS = 1200;
const BINS = 12;
/** A bin with fewer points gives too noisy a mean. */
const LEAST_IN_BIN = 8;

interface Variable {
  readonly name: string;
  readonly values: number[];
}

type Parameter = Variable & { readonly bins: Bins };

/** The share of the output's variance that the parameter's bins explain, beyond what they would of noise. */
function explained(parameter: Parameter, output: Variable): number {
  const means = meansIn(parameter.bins, parameter.values, output.values).filter(({ count }) => count > 0);
  const moments = momentsOf(Float64Array.from(output.values));
  const between = means.reduce((sum, { mean, count }) => sum + count * (mean - meanOf(moments)) ** 2, 0);
  const share = between / ((moments.count - 1) * sdOf(moments) ** 2);
  return 1 - ((1 - share) * (moments.count - 1)) / Math.max(1, moments.count - means.length);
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

export function responseSection(description: Description, samples: Samples, causes: readonly Row[]): string {
  const { varied } = description;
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
  // The analyses have seen every member, and a total index also the interactions.
  const known = new Map(
    causes.map((row) => [
      `${row.output}\n${row.parameter}`,
      numberIn(row, "share" in row ? "share" : "value"),
    ]),
  );
  const pairs = responses.flatMap((output) =>
    parameters
      .map((parameter) => ({
        output,
        parameter,
        share: known.get(`${output.name}\n${parameter.name}`) || explained(parameter, output),
      }))
      .sort((a, b) => b.share - a.share)
      .filter(({ share }) => share >= LEAST_SHARE || parameters.length === 1)
      .slice(0, MOST_FOR_AN_OUTPUT)
      .map((pair, rank) => ({ ...pair, rank })),
  );
  const shown = new Set(pairs.toSorted((a, b) => a.rank - b.rank).slice(0, MOST_PANELS));
  return section(
    "Outputs against parameters",
    `Only the parameters that explain a tenth or more of an output's variance are plotted, the strongest first. A line joins local means.${rows.length < solutions.seen ? ` The points are a random ${whole(rows.length)} members.` : ""}`,
    panels(
      pairs.filter((pair) => shown.has(pair)).map(({ parameter, output }) => scatter(parameter, output)),
    ),
    leftOut(shown.size, pairs.length, "such pairs"),
  );
}
