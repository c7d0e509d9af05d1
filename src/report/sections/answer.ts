// What a report leads with: the answer in sentences, and the warnings.

import type { Row } from "../../analysis/analysis.js";
import { caveatOn, chiefCauses } from "../../analysis/causes.js";
import { inWords } from "../../input/wording.js";
import type { Description } from "../../results/description.js";
import { escaped, leftOut, note, sentence } from "../html.js";
import { counted, digitsToResolve, percent, real, whole } from "../numbers.js";
import { groupedBy, isApproximate, numberIn, ranked, textIn } from "../rows.js";
import { type RunSummary, succeeded } from "../run-summary.js";
import { colour } from "../style.js";

const [MOST_ANSWERS, MOST_CAUSED] = [4, 4];
const MOST_WARNINGS = 50;

export interface Rows {
  readonly statistics: readonly Row[];
  readonly sensitivity: readonly Row[];
  readonly convergence: readonly Row[];
  readonly yields: readonly Row[];
  readonly contributors: readonly Row[];
}

const bold = (text: string): string => `<b>${escaped(text)}</b>`;

function interval(row: Row, low: string, high: string, format: (value: number) => string): string {
  const [from, to] = [numberIn(row, low), numberIn(row, high)];
  return Number.isFinite(from + to)
    ? ` (${isApproximate(row) ? "approximate " : ""}95% interval ${format(from)} to ${format(to)})`
    : "";
}

function typicalValue(row: Row, isComparison: boolean): string {
  const name = bold(textIn(row, "output"));
  const mean = numberIn(row, "mean");
  if (Number.isNaN(mean)) return `${name} has no value for any member.`;
  if (isComparison)
    return `${name} holds for ${bold(percent(mean))} of ${counted(numberIn(row, "count"), "member")}${interval(row, "mean_low", "mean_high", percent)}.`;
  if (row.min === row.max)
    return `${name} is ${bold(real(mean, 7))}${row.count === 1 ? "" : " for every member"}.`;
  const digits = digitsToResolve(mean, numberIn(row, "mean_high") - mean || numberIn(row, "sd"));
  const format = (value: number): string => real(value, digits);
  const [low, high] = ["q05", "q95"].map((column) =>
    real(numberIn(row, column), digitsToResolve(mean, numberIn(row, "sd"))),
  );
  return `${name} has mean ${bold(format(mean))}${interval(row, "mean_low", "mean_high", format)}; 90% of values lie from ${low} to ${high}.`;
}

function leadingParameter([output, rows]: [string, Row[]]): string[] {
  const [first] = [...ranked(rows, "ST"), ...ranked(rows, "mu_star")];
  if (!first) return [];
  const format = (value: number): string => (first.index === "ST" ? value.toFixed(3) : real(value, 3));
  const caveat = first._note ? `; ${bold(textIn(first, "_note"))}` : "";
  return [
    `${bold(output)} depends most on ${bold(textIn(first, "parameter"))}: ${first.index === "ST" ? "total index" : "μ*"} ${format(numberIn(first, "value"))}${interval(first, "low", "high", format)}${caveat}.`,
  ];
}

function observedOrder([method, rows]: [string, Row[]]): string {
  const orders = groupedBy(rows, "output").flatMap(([output, levels]) => {
    const finest = levels.findLast((row) => !row.at_floor && Number.isFinite(numberIn(row, "order")));
    return finest ? [`${bold(numberIn(finest, "order").toFixed(2))} in ${escaped(output)}`] : [];
  });
  return orders.length > 0
    ? `${bold(method)} shows order ${orders.slice(0, 4).join(", ")}${orders.length > 4 ? ", …" : "."}`
    : `${bold(method)} has no two levels above the rounding floor that give an order.`;
}

function passing(yields: readonly Row[]): string[] {
  const all = yields.at(-1);
  if (!all) return [];
  const names = inWords(yields.slice(0, -1).map((row) => textIn(row, "output")));
  const ppm = Number(numberIn(all, "ppm").toPrecision(3));
  const outside = ppm > 0 ? `; ${ppm < 1000 ? real(ppm) : whole(ppm)} in a million are not` : "";
  return [
    `The yield is ${bold(percent(numberIn(all, "yield")))}${interval(all, "low", "high", percent)}. That share of the members is within the limits on ${escaped(names)}${outside}.`,
  ];
}

/** For each output a bar, divided among its chief causes. A parameter has the same colour in all. */
function causes({ contributors, sensitivity, convergence }: Rows, { varied }: Description): string {
  const firstOrder = sensitivity
    .filter(({ t, index, _note }) => t === null && index === "S1" && !_note)
    .map((row) => ({ ...row, share: row.value }));
  const outputs = groupedBy(convergence.length > 0 ? [] : [...contributors, ...firstOrder], "output")
    .map(([output, own]) => ({ output, own, chief: chiefCauses(own) }))
    .filter(({ chief }) => chief.length > 0 && varied.length > 1)
    .slice(0, MOST_CAUSED);
  const named = [...new Set(outputs.flatMap(({ chief }) => chief.map(({ parameter }) => parameter)))];
  const lines = outputs.map(({ output, own, chief }) => {
    const parts = chief.map((row) => ({
      row,
      classes: colour(named.indexOf(row.parameter)),
      share: Math.min(100, Math.round(100 * numberIn(row, "share"))),
    }));
    const bar = parts
      .map(({ classes, share }) => `<i class="${classes}" style="width:${share}%"></i>`)
      .join("");
    const keys = parts.map(
      ({ row, classes, share }) =>
        `<span><i class="${classes}"></i>${escaped(textIn(row, "parameter"))} ${share}%</span>`,
    );
    const caveat = caveatOn(own);
    return `${bold(output)}<div><div class="bar">${bar}</div><div class="legend">${keys.join("")}${caveat ? `<span>${sentence(caveat)}</span>` : ""}</div></div>`;
  });
  return lines.length > 0
    ? `${note("What causes the spread, as shares of each output's variance:")}<div class="causes">${lines.join("")}</div>`
    : "";
}

function answers({ statistics, sensitivity, convergence }: Rows, { comparisons }: Description): string[] {
  if (convergence.length > 0) return groupedBy(convergence, "method").map(observedOrder);
  const leaders = groupedBy(
    sensitivity.filter(({ t }) => t === null),
    "output",
  ).flatMap(leadingParameter);
  if (leaders.length > 0) return leaders;
  const isComparison = (row: Row): boolean => comparisons.includes(textIn(row, "output"));
  return statistics
    .toSorted((a, b) => Number(isComparison(b)) - Number(isComparison(a)))
    .map((row) => typicalValue(row, isComparison(row)));
}

export function answerSection(description: Description, run: RunSummary, rows: Rows): string {
  const { study, varied } = description;
  const ends = Object.entries(run.statuses).map(([status, count = 0]) => ({ status, count }));
  const all = ends.reduce((sum, { count }) => sum + count, 0);
  const failed = ends.reduce((sum, { status, count }) => sum + (succeeded(status) ? 0 : count), 0);
  const design =
    varied.length > 0 ? `, ${study.design.type} design over ${counted(varied.length, "parameter")}` : "";
  const found = answers(rows, description);
  const lines = found.slice(0, MOST_ANSWERS);
  if (found.length > lines.length) lines.push(`${found.length - lines.length} more follow below.`);
  lines.unshift(...passing(rows.yields));
  if (failed > 0)
    lines.unshift(
      `${bold(`${whole(failed)} of ${whole(all)} failed`)} (${percent(failed / all)}), and have no outputs.`,
    );
  const warnings = run.warnings.slice(0, MOST_WARNINGS);
  return [
    `<header><h1>${escaped(titleOf(description, run), 300)}</h1>`,
    run.name && study.description ? `<p>${sentence(study.description)}</p>` : "",
    note(
      `${counted(run.members, "member")} (each a run of the model with its own parameters)${design}${study.convergence ? ". Over all levels" : ""}: ${ends.map(({ status, count }) => `${whole(count)} ${status}`).join(", ")}.`,
    ),
    `<ul class="answer">${lines.map((line) => `<li>${line}</li>`).join("\n")}</ul>`,
    ...warnings.map((warning) => `<p class="warning"><b>Warning.</b> ${sentence(warning)}</p>`),
    leftOut(warnings.length, run.warnings.length, "warnings"),
    causes(rows, description),
    "</header>\n",
  ].join("");
}

export function titleOf({ study }: Description, { name }: RunSummary): string {
  if (name) return name;
  if (study.description) return study.description;
  if (study.convergence) return "Convergence study";
  return ["saltelli", "morris"].includes(study.design.type ?? "") ? "Sensitivity study" : "Parameter study";
}
