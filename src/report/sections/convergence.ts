import type { Row } from "../../analysis/analysis.js";
import { leftOut, panels, section, table } from "../html.js";
import { real } from "../numbers.js";
import { chart } from "../plot/chart.js";
import { line, markers, type Point, rings } from "../plot/marks.js";
import { extent, logScale } from "../plot/scale.js";
import { groupedBy, numberIn, textIn } from "../rows.js";
import { colour } from "../style.js";

const MOST_OUTPUTS = 12;

/** A line for each method. Zeros have no place on these axes. */
function logLog(title: string, rows: readonly Row[], xColumn: string, yColumn: string): string {
  const isShown = (row: Row): boolean => numberIn(row, xColumn) > 0 && numberIn(row, yColumn) > 0;
  const pointsOf = (some: readonly Row[]): Point[] =>
    some.filter(isShown).map((row) => [numberIn(row, xColumn), numberIn(row, yColumn)]);
  const all = pointsOf(rows);
  if (all.length === 0) return "";
  const methods = groupedBy(rows, "method");
  const isAtFloor = (row: Row): boolean => yColumn === "error" && row.at_floor === true;
  return chart({
    title,
    x: logScale(extent(all.map(([x]) => x))),
    y: logScale(extent(all.map(([, y]) => y))),
    xLabel: xColumn,
    yLabel: yColumn === "error" ? "RMS error" : yColumn,
    marks: methods.flatMap(([, levels], k) => [
      line(pointsOf(levels), `line ${colour(k)}`),
      markers(pointsOf(levels.filter((row) => !isAtFloor(row))), colour(k)),
      rings(pointsOf(levels.filter(isAtFloor)), colour(k)),
    ]),
    legend: methods.map(([method], k) => [method, colour(k)]),
  });
}

const controlOf = (rows: readonly Row[]): string =>
  rows.some((row) => numberIn(row, "step") > 0) ? "step" : "tolerance";

export function convergenceSection(rows: readonly Row[]): string {
  const control = controlOf(rows);
  const outputs = groupedBy(rows, "output");
  const shown = outputs.slice(0, MOST_OUTPUTS);
  const levels = groupedBy(rows, "level").map(([, [first]]) => first);
  return section(
    "Convergence",
    "Errors are RMS over the members. A hollow marker is a level at the rounding floor, where refining no longer helps.",
    panels([
      ...shown.map(([output, own]) => logLog(`${output}: error against ${control}`, own, control, "error")),
      ...shown.map(([output, own]) => logLog(`${output}: work and precision`, own, "evaluations", "error")),
      logLog(`Drift against ${control}`, levels, control, "drift"),
    ]),
    leftOut(shown.length, outputs.length, "outputs"),
  );
}

export function levelsSection(rows: readonly Row[]): string {
  const columns = {
    [controlOf(rows)]: 4,
    error: 3,
    error_max: 3,
    order: 3,
    drift: 2,
    evaluations: 6,
    failed: 15,
  };
  const cells = groupedBy(rows, "output").flatMap(([output, own]) =>
    own.map((row) => [
      output,
      textIn(row, "method"),
      ...Object.entries(columns).map(([column, digits]) => real(numberIn(row, column), digits)),
      row.at_floor ? "at floor" : "",
    ]),
  );
  return section("Levels", "", table(["output", "method", ...Object.keys(columns), ""], cells, 2));
}
