// What `holonom run` prints when it is done.

import type { Row } from "../analysis/analysis.js";
import { caveatOn, chiefCauses } from "../analysis/causes.js";
import type { Yield } from "../analysis/yield.js";
import { counted } from "../report/numbers.js";
import type { Run } from "../run/run.js";
import { shardName } from "../run/shard.js";
import { REPORT } from "../store/file-names.js";
import { aligned, deviceKind, duration, real, whole } from "./format.js";

const WIDTH = 100;
const MOST_PAIRS = 5;

function audited({ audit }: Run): string[] {
  if (!audit) return [];
  const rows = audit.outputs.map(({ output, error, spread, cause }) => [
    output,
    real(error, 2),
    real(spread, 3),
    cause ? `too large: ${cause}` : "",
  ]);
  return aligned([[`audit of ${counted(audit.members, "member")}`, "error", "spread", ""], ...rows], 1);
}

export function summary(run: Run, folder: string): string[] {
  const { members, statuses, statistics, sensitivity = [], convergence = [], timings, device, study } = run;
  const ends = Object.entries(statuses).map(([status, count]) => `${whole(count)} ${status}`);
  const methods = [...groupedBy(convergence, "method").keys()].join(", ") || study.solver?.method;
  const solvers = Object.entries(run.solvers);
  const fellBack =
    convergence.length === 0 && solvers.some(([label]) => !label.startsWith(`${methods}/${device.backend}`));
  const paragraphs = [
    [
      `${whole(members)} ${members === 1 ? "member" : "members"} in ${duration(timings.total)}: ${ends.join(", ") || "the shard is empty"}`,
      `${study.time?.end === study.time?.start ? "Evaluated" : methods} on the ${deviceKind(device)}, in ${device.precision}`,
      ...stopping(run),
      ...(fellBack
        ? [`With fallback: ${solvers.map(([label, count]) => `${whole(count)} by ${label}`).join(", ")}`]
        : []),
    ],
    ...(convergence.length > 0 && statistics.length > 0 ? [["Statistics of the reference solutions"]] : []),
    means(statistics.filter((row) => !row._probability)),
    probabilities(statistics.filter((row) => row._probability)),
    [...statistics, ...(run.yield ?? [])].some(isApproximate)
      ? ["~ approximate: the plain Monte Carlo interval, usually too wide here"]
      : [],
    yields(run.yield ?? []),
    convergence.length > 0 ? [] : causes(run.contributors ?? []),
    ...[...groupedBy(sensitivity, "output")].map(([output, rows]) => indices(output, rows)),
    ...[...groupedBy(convergence, "method")].flatMap(([method, rows]) => orders(method, rows)),
    convergence.some((row) => row.at_floor) ? ["* at the rounding floor, where an order means nothing"] : [],
    audited(run),
    [
      run.shard
        ? `Shard ${shardName(run.shard)} is in ${folder}. Join the shards with holonom merge.`
        : `Results are in ${folder}. For plots, open its ${REPORT}.`,
    ],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .flatMap((lines, i) => (i > 0 ? ["", ...lines] : lines));
}

function groupedBy(rows: readonly Row[], key: string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const name = String(row[key]);
    groups.get(name)?.push(row) ?? groups.set(name, [row]);
  }
  return groups;
}

type Cell = Row[string] | undefined;

const shown = (cell: Cell, digits?: number): string => real(typeof cell === "number" ? cell : null, digits);
const fixed = (cell: Cell, places = 3): string =>
  typeof cell === "number" ? Number(cell.toFixed(places)).toFixed(places) : "-";
const isApproximate = (row: Row): boolean => row._note === "approximate";
const mark = (row: Row): string => (isApproximate(row) ? "~" : "");

const table = (headings: readonly string[], rows: readonly string[][]): string[] =>
  rows.length > 0 ? aligned([headings, ...rows], 1) : [];

function means(rows: readonly Row[]): string[] {
  return table(
    ["output", "count", "mean", "± 95%", "sd", "min", "median", "max"],
    rows.map((row) => [
      String(row.output),
      whole(Number(row.count)),
      shown(row.mean),
      row.mean_high === null ? "-" : mark(row) + real(Number(row.mean_high) - Number(row.mean), 2),
      shown(row.sd, 3),
      ...[row.min, row.q50, row.max].map((cell) => shown(cell)),
    ]),
  );
}

function probabilities(rows: readonly Row[]): string[] {
  return table(
    ["event", "count", "probability", "95% interval"],
    rows.map((row) => [
      String(row.output),
      whole(Number(row.count)),
      shown(row.mean, 4),
      row.mean_low === null ? "-" : `${mark(row)}[${shown(row.mean_low, 4)}, ${shown(row.mean_high, 4)}]`,
    ]),
  );
}

function stopping({ study, warnings }: Run): string[] {
  const until = study.design?.until;
  if (!until || warnings.some((warning) => warning.includes("design.until"))) return [];
  const width = until.absolute === undefined ? `${real(100 * (until.relative ?? 0))}%` : real(until.absolute);
  return [`It stopped there, since the mean of ${until.output} is known to ±${width}`];
}

function yields(rows: readonly Yield[]): string[] {
  // Enough places to show the share that is outside.
  const percent = (share: number | null, { ppm }: Yield): string =>
    share === null
      ? "-"
      : `${real(100 * share, Math.min(10, 4 + Math.max(0, Math.ceil(4 - Math.log10(ppm || 1e4)))))}%`;
  return table(
    ["within spec", "min", "max", "yield", "95% interval", "ppm outside", "Cp", "Cpk"],
    (rows.length === 2 ? rows.slice(0, 1) : rows).map((row) => [
      row.output ?? "all at once",
      ...[row.min, row.max].map((cell) => shown(cell)),
      percent(row.yield, row),
      row.low === null ? "-" : `${mark(row)}[${percent(row.low, row)}, ${percent(row.high, row)}]`,
      shown(row.ppm, 3),
      ...[row.cp, row.cpk].map((cell) => fixed(cell, 2)),
    ]),
  );
}

function causes(rows: readonly Row[]): string[] {
  const lines = [...groupedBy(rows, "output")].flatMap(([output, own]) => {
    const named = chiefCauses(own).map(
      ({ parameter, share }) => `${parameter} ${Math.round(100 * Number(share))}%`,
    );
    const said = [named.join(", "), caveatOn(own)].filter(Boolean).join("; ");
    return own.length > 1 && said ? [[output, said]] : [];
  });
  return lines.length > 0
    ? aligned([["spread of", "chief causes, by their share of its variance"], ...lines])
    : [];
}

/** One output's parameters, the most influential first. */
function indices(output: string, rows: readonly Row[]): string[] {
  const note = rows[0]._note;
  if (rows.every(({ value }) => value === null)) return [`No indices for ${output}: ${note}`];

  const byIndex = groupedBy(rows, "index");
  const ranked = (index: string): Row[] =>
    [...(byIndex.get(index) ?? [])].sort((a, b) => Number(b.value) - Number(a.value));
  const partner = (index: string, { parameter }: Row): Row =>
    byIndex.get(index)?.find((row) => row.parameter === parameter) ?? {};
  const bounded = ({ value, low, high }: Row, show: (cell: Cell) => string = fixed): string[] => [
    show(value),
    `[${show(low)}, ${show(high)}]`,
  ];
  const title = (kind: string): string => `${kind} of ${output}${note ? ` (${note})` : ""}`;

  if (byIndex.has("mu_star")) {
    const short = (cell: Cell): string => shown(cell, 4);
    const lines = ranked("mu_star").map((row) => [
      String(row.parameter),
      ...bounded(row, short),
      short(partner("sigma", row).value),
    ]);
    return [title("Morris screening"), ...table(["parameter", "mu_star", "95% interval", "sigma"], lines)];
  }
  const singles = ranked("ST").map((row) => [
    String(row.parameter),
    ...bounded(row),
    ...bounded(partner("S1", row)),
  ]);
  const pairs = ranked("S2").map((row) => [`${row.parameter} × ${row.parameter2}`, ...bounded(row)]);
  return [
    title("Sobol indices"),
    ...table(["parameter", "total", "95% interval", "first order", "95% interval"], singles),
    ...table(
      [pairs.length > MOST_PAIRS ? "largest pairs" : "pair", "second order", "95% interval"],
      pairs.slice(0, MOST_PAIRS),
    ),
  ];
}

/** A method's levels as rows, with an error and an order for each output. Outputs that do not fit start a new table. */
function orders(method: string, rows: readonly Row[]): string[][] {
  const levels = [...groupedBy(rows, "level").values()];
  const control = rows[0].step === null ? "tolerance" : "step";
  const anyFailed = rows.some(({ failed }) => failed);
  const layOut = (outputs: readonly string[]): string[] =>
    table(
      [
        `${method} ${control}`,
        ...outputs.flatMap((name) => [`error in ${name}`, "order "]),
        ...(anyFailed ? ["failed"] : []),
      ],
      levels.map((level) => [
        shown(level[0][control], 4),
        ...outputs.flatMap((name) => {
          const { error, order, at_floor } = level.find(({ output }) => output === name) ?? {};
          return [
            typeof error === "number" ? error.toExponential(2) : "-",
            fixed(order, 2) + (at_floor ? "*" : " "),
          ];
        }),
        ...(anyFailed ? [whole(Number(level[0].failed))] : []),
      ]),
    );

  const pages: string[][] = [];
  for (const output of groupedBy(rows, "output").keys()) {
    const page = pages.at(-1);
    if (page && layOut([...page, output]).every(({ length }) => length <= WIDTH)) page.push(output);
    else pages.push([output]);
  }
  return pages.map(layOut);
}
