import type { Row } from "../../analysis/analysis.js";
import { caveatOn, chiefCauses } from "../../analysis/causes.js";
import type { Description } from "../../results/description.js";
import { note, section, table } from "../html.js";
import { counted, digitsToResolve, real, whole } from "../numbers.js";
import { groupedBy, isApproximate, numberIn, textIn } from "../rows.js";
import type { RunSummary } from "../run-summary.js";

function basisOf({ study }: Description, statistics: readonly Row[]): string {
  return [
    study.convergence ? "Of the reference solutions." : "",
    study.design.type === "saltelli" ? "Only the design's A and B rows count." : "",
    statistics.some(isApproximate)
      ? "Some intervals are approximate: they are those of plain Monte Carlo, and usually too wide."
      : "",
  ]
    .join(" ")
    .trim();
}

export function statisticsSection(description: Description, statistics: readonly Row[]): string {
  const rows = statistics.map((row) => {
    const mean = numberIn(row, "mean");
    const digits = digitsToResolve(mean, numberIn(row, "mean_high") - mean || numberIn(row, "sd"));
    const cell = (column: string): string => real(numberIn(row, column), digits);
    return [
      textIn(row, "output"),
      whole(numberIn(row, "count")),
      cell("mean"),
      row.mean_low === null ? "–" : `${cell("mean_low")} to ${cell("mean_high")}`,
      real(numberIn(row, "sd"), 3),
      ...["min", "q05", "q50", "q95", "max"].map(cell),
    ];
  });
  const headings = [
    "output",
    "count",
    "mean",
    "95% interval of the mean",
    "sd",
    "min",
    "5%",
    "median",
    "95%",
    "max",
  ];
  return section("Statistics", basisOf(description, statistics), table(headings, rows));
}

export function yieldSection(yields: readonly Row[]): string {
  // With one output, the row for all at once would repeat it.
  const rows = yields.slice(0, yields.length > 2 ? undefined : 1).map((row) => {
    const cell = (column: string, digits?: number): string => real(numberIn(row, column), digits);
    const digits = digitsToResolve(1, numberIn(row, "high") - numberIn(row, "yield") || 1e-3);
    const share = (column: string): string => `${real(100 * numberIn(row, column), digits)}%`;
    const interval = row.low === null ? "–" : `${share("low")} to ${share("high")}`;
    return [
      textIn(row, "output") || "all at once",
      cell("min"),
      cell("max"),
      share("yield"),
      interval,
      ...["ppm", "cp", "cpk"].map((column) => cell(column, 3)),
    ];
  });
  return section(
    "Yield",
    "The share of the members within the limits. A member that failed, or has no value, counts as outside.",
    table(["output", "min", "max", "yield", "95% interval", "ppm outside", "Cp", "Cpk"], rows),
  );
}

export function contributorSection(contributors: readonly Row[]): string {
  const outputs = groupedBy(contributors, "output").filter(([, rows]) => rows.length > 1);
  const share = (row: Row, column: string): string => `${(100 * numberIn(row, column)).toFixed(1)}%`;
  const rows = outputs.flatMap(([output, own]) =>
    chiefCauses(own).map((row) => [
      output,
      textIn(row, "parameter"),
      share(row, "share"),
      row.low === null ? "–" : `${share(row, "low")} to ${share(row, "high")}`,
      real(numberIn(row, "rank_correlation"), 2),
    ]),
  );
  return section(
    "Chief causes",
    "The share of each output's variance that a parameter explains by itself.",
    table(["output", "parameter", "share", "95% interval", "rank correlation"], rows, 2),
    ...outputs
      .slice(0, 24)
      .map(([output, own]) => note(caveatOn(own) ? `For ${output}, ${caveatOn(own)}.` : "")),
  );
}

export function auditSection({ audit }: RunSummary): string {
  if (!audit) return "";
  const rows = audit.outputs.map(({ output, error, error_max, spread }) => [
    output,
    ...[error, error_max, spread].map((value) => real(value ?? Number.NaN, 2)),
  ]);
  return section(
    "Accuracy audit",
    `From ${counted(audit.members, "member")} run again in f64, at a tighter tolerance and with short steps. Errors should be well below the spread.`,
    table(["output", "error", "largest error", "spread"], rows),
  );
}

export function runSection({ version, device }: RunSummary): string {
  return section(
    "Run",
    "",
    note(`holonom ${version}, ${device.backend} back end in ${device.precision} (${device.description}).`),
  );
}
