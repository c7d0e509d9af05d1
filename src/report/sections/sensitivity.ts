import type { Row } from "../../analysis/analysis.js";
import { leftOut, note, panels, section, table } from "../html.js";
import { counted, real } from "../numbers.js";
import { chart } from "../plot/chart.js";
import { band, line, markers, type Point, polygons, rectangle } from "../plot/marks.js";
import { categoryScale, extent, linearScale } from "../plot/scale.js";
import { groupedBy, numberIn, ranked, textIn } from "../rows.js";
import { colour, SERIES_COLOURS } from "../style.js";

const MOST_OUTPUTS = 24;
const MOST_BARS = 12;
const MOST_HISTORIES = 6;
const MOST_TIMES = 200;

const INDEX_NAMES: Record<string, string> = {
  ST: "total (ST)",
  S1: "first order (S1)",
  S2: "second order (S2)",
  mu_star: "μ*",
  sigma: "σ",
};

/** A Sobol index that is uncertain by more than this would only stretch its axis. */
const WIDEST_DRAWN = 0.5;

const isWorthDrawing = (row: Row): boolean =>
  !textIn(row, "index").startsWith("S") || !(numberIn(row, "high") - numberIn(row, "value") > WIDEST_DRAWN);

const subjectOf = (row: Row): string => [row.parameter, row.parameter2].filter(Boolean).join(" × ");

/** The values and bounds, and 0. Indices are not clipped, so neither is the axis. */
const rangeOf = (rows: readonly Row[]): number[] =>
  extent([0, ...rows.flatMap((row) => ["value", "low", "high"].map((column) => numberIn(row, column)))]);

/** A group of bars for each parameter, ranked by the first of `indices`. */
function bars(title: string, rows: readonly Row[], indices: readonly string[], xLabel: string): string {
  const all = ranked(rows, indices[0]).map(subjectOf);
  const subjects = all.slice(0, MOST_BARS);
  if (subjects.length === 0 || !rows.every(isWorthDrawing)) return "";
  const shown = rows.filter(
    (row) => indices.includes(textIn(row, "index")) && subjects.includes(subjectOf(row)),
  );
  const caveat = shown.find((row) => row._note)?._note;
  const cap = all.length > subjects.length && `largest ${subjects.length} of ${all.length}`;
  const remarks = [caveat, cap].filter(Boolean).join("; ");
  const thickness = 0.7 / indices.length;
  const marks = shown.flatMap((row) => {
    const k = indices.indexOf(textIn(row, "index"));
    const top = subjects.indexOf(subjectOf(row)) - 0.35 + k * thickness;
    const middle = top + thickness / 2;
    const [low, high] = [numberIn(row, "low"), numberIn(row, "high")];
    const serif = (at: number): Point[] => [
      [at, middle],
      [at, middle - 0.09],
      [at, middle + 0.09],
      [at, middle],
    ];
    return [
      polygons([rectangle(0, numberIn(row, "value"), top, top + thickness)], colour(k)),
      line([...serif(low), ...serif(high)], "whisker"),
    ];
  });
  return chart({
    title: remarks ? `${title} (${remarks})` : title,
    x: linearScale(rangeOf(shown)),
    y: categoryScale(subjects),
    xLabel,
    marks,
    legend: indices.map((index, k) => [INDEX_NAMES[index], colour(k)]),
    height: 50 + Math.max(110, 32 * subjects.length),
  });
}

function overTime(name: string, rows: readonly Row[], index: string): string {
  const largest = [...new Set(ranked(rows, index).map(subjectOf))].slice(0, SERIES_COLOURS);
  if (largest.length === 0) return "";
  const series = groupedBy(
    rows.filter((row) => row.index === index),
    "parameter",
  )
    .filter(([parameter]) => largest.includes(parameter))
    .map(([parameter, all]) => ({
      parameter,
      kept: all.filter((_, i) => i % Math.ceil(all.length / MOST_TIMES) === 0),
    }));
  const shown = series.flatMap(({ kept }) => kept);
  const curve = (kept: readonly Row[], column: string): Point[] =>
    kept.map((row) => [numberIn(row, "t"), numberIn(row, column)]);
  return chart({
    title: `${name} over time: ${INDEX_NAMES[index]}`,
    x: linearScale(extent(shown.map((row) => numberIn(row, "t")))),
    y: linearScale(rangeOf(shown)),
    xLabel: "t",
    yLabel: INDEX_NAMES[index],
    marks: series.flatMap(({ kept }, k) => [
      band(curve(kept, "low"), curve(kept, "high"), `${colour(k)} pale`),
      line(curve(kept, "value"), `line ${colour(k)}`),
      markers(kept.length < 12 ? curve(kept, "value") : [], colour(k)),
    ]),
    legend: series.map(({ parameter }, k) => [parameter, colour(k)]),
  });
}

function numbers(rows: readonly Row[], [first, second]: readonly string[]): string {
  const format = (value: number): string =>
    first === "ST" && Math.abs(value) < 100 ? value.toFixed(3).replace("-", "−") : real(value, 3);
  const cells = (row: Row | undefined): string[] => {
    const [value, low, high] = ["value", "low", "high"].map((column) => numberIn(row, column));
    return [
      format(value),
      ...(row?.index === "sigma"
        ? []
        : [Number.isFinite(low + high) ? `${format(low)} to ${format(high)}` : "–"]),
    ];
  };
  const lines = groupedBy(rows, "output").flatMap(([output, own]) =>
    ranked(own, first)
      .slice(0, MOST_BARS)
      .map((row) => [
        output,
        subjectOf(row),
        ...cells(row),
        ...cells(own.find(({ index, parameter }) => index === second && parameter === row.parameter)),
      ]),
  );
  const headings = [
    INDEX_NAMES[first],
    "95% interval",
    INDEX_NAMES[second],
    ...(second === "sigma" ? [] : ["95% interval"]),
  ];
  return table(["output", "parameter", ...headings], lines, 2);
}

export function sensitivitySection(rows: readonly Row[]): string {
  const outputs = groupedBy(
    rows.filter(({ t }) => t === null),
    "output",
  );
  const overTimes = rows.filter(({ t, value }) => t !== null && value !== null);
  const isSure = (row: Row): boolean => row._note !== "too few samples" && isWorthDrawing(row);
  const histories = groupedBy(overTimes, "output")
    .map(([name, own]) => [name, own.filter(isSure), own.length] as const)
    .filter(([, sure, all]) => 2 * sure.length > all);
  const unsure = groupedBy(overTimes, "output").length - histories.length;
  const isMorris = rows.some(({ index }) => index === "mu_star");
  const shownOutputs = outputs.slice(0, MOST_OUTPUTS);
  const shownHistories = histories.slice(0, MOST_HISTORIES);
  const missing = outputs
    .filter(([, own]) => own.every(({ value }) => value === null))
    .map(([output, [first]]) => `${output} (${textIn(first, "_note") || "see the warnings"})`);
  return section(
    "Sensitivity",
    isMorris
      ? "μ* is the mean size of a parameter's effect. σ is large where the effect is nonlinear or depends on other parameters."
      : "S1 is the share of the variance that a parameter causes alone; ST includes its interactions. Whiskers and bands are 95% intervals.",
    panels(
      shownOutputs.flatMap(([output, own]) => [
        isMorris
          ? bars(output, own, ["mu_star", "sigma"], "elementary effect")
          : bars(output, own, ["ST", "S1"], "share of variance"),
        bars(`${output}: interactions`, own, ["S2"], "share of variance"),
      ]),
    ),
    numbers(
      shownOutputs.flatMap(([, own]) => own),
      isMorris ? ["mu_star", "sigma"] : ["ST", "S1"],
    ),
    leftOut(shownOutputs.length, outputs.length, "outputs"),
    note(missing.length > 0 ? `No indices for ${missing.join(", ")}.` : ""),
    panels(
      shownHistories.flatMap(([name, own]) =>
        ["ST", "S1", "mu_star"].map((index) => overTime(name, own, index)),
      ),
    ),
    leftOut(shownHistories.length, histories.length, "recorded values"),
    note(
      unsure > 0
        ? `The indices over time of ${counted(unsure, "recorded value")} are too uncertain to plot. Record more members, or raise design.size.`
        : "",
    ),
  );
}
