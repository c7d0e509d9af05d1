// What was studied: the model, its inputs, and how the members were chosen and solved.
import { stringify } from "yaml";
import { inFlowStyle, inWords } from "../../input/wording.js";
import type { Description } from "../../results/description.js";
import { realsIn } from "../../results/rows.js";
import type { DistributionSpec } from "../../sampling/distributions/registry.js";
import { escaped, section, sentence, table } from "../html.js";
import { counted, real, whole } from "../numbers.js";
import { extent } from "../plot/scale.js";
import type { RunSummary, ShownStudy } from "../run-summary.js";
import type { Samples } from "../samples.js";

const LONGEST_MODEL = 20_000;

const KINDS: Readonly<Record<string, string>> = {
  ode: "Ordinary differential equations",
  mechanical: "A mechanism, given by its equations",
  multibody: "A mechanism of bodies and joints",
  formula: "Formulas of the parameters",
};
const PARTS = {
  states: "state",
  algebraic: "algebraic variable",
  coordinates: "coordinate",
  constraints: "constraint",
  bodies: "body",
  rods: "rod",
  joints: "joint",
  forces: "force",
  events: "event",
};

const exact = (value: number): string => real(value, 8);

function distributionInWords(spec: DistributionSpec): string {
  const { uniform, log_uniform, triangular, linspace, logspace, values, weights } = spec;
  const range = ([low, high]: readonly number[]): string => `from ${exact(low)} to ${exact(high)}`;
  if (uniform) return `uniform ${range(uniform)}`;
  if (log_uniform) return `uniform in the logarithm, ${range(log_uniform)}`;
  if (triangular)
    return `triangular ${range([triangular[0], triangular[2]])}, most likely ${exact(triangular[1])}`;
  const steps = linspace ?? logspace;
  if (steps)
    return `${counted(steps[2], "value")} ${range(steps)}, in equal ${linspace ? "steps" : "ratios"}`;
  if (values)
    return `one of ${inFlowStyle(values)}${weights ? `, with weights ${inFlowStyle(weights)}` : ""}`;
  const [[name, given]] = Object.entries(spec) as [string, Record<string, number>][];
  return `${name}, with ${inWords(Object.entries(given).map(([key, value]) => `${key} ${exact(value)}`))}`;
}

function modelInWords({ model }: ShownStudy): string {
  const parts = Object.entries(PARTS).flatMap(([key, noun]) => {
    const count = Object.keys(model[key] ?? {}).length;
    const isExtra = key === "states" && (model.kind === "multibody" || model.kind === "mechanical");
    return count > 0 && (key !== "forces" || model.kind === "multibody")
      ? counted(count, isExtra ? "extra state" : noun).replace("bodys", "bodies")
      : [];
  });
  const kind = `${KINDS[String(model.kind)] ?? "Differential-algebraic equations"}${parts.length > 0 ? `, with ${inWords(parts)}` : ""}.`;
  return model.description ? `${String(model.description).replace(/\.?\s*$/, ".")} ${kind}` : kind;
}

function designInWords(
  { type, size, seed, file, ...options }: Description["study"]["design"],
  members: number,
): string {
  const source =
    type === "table"
      ? `the rows of ${file}`
      : type === "grid"
        ? "every combination of the values"
        : `a ${type} design with seed ${seed}`;
  const others = Object.entries(options).filter(([, value]) => value !== false && value !== undefined);
  return `${whole(members)}, from ${source}.${others.length > 0 ? ` Its options are ${inFlowStyle(Object.fromEntries(others))}.` : ""}`;
}

function solverInWords({ solver, convergence, time, stop_when }: ShownStudy): [string, string][] {
  const { method, step, rtol, atol } = solver ?? {};
  if (time?.end === time?.start) return [["Time", "Each member is taken at its start."]];
  const absolute =
    atol === undefined
      ? "absolute tolerances that follow each state's scale"
      : `an absolute tolerance of ${inFlowStyle(atol)}`;
  const control =
    step === undefined
      ? `a relative tolerance of ${real(rtol ?? Number.NaN)} and ${absolute}`
      : `a fixed step of ${exact(step)}`;
  return [
    [
      "Time",
      `From ${time?.start} to ${time?.end}${stop_when === undefined ? "" : `, or until ${stop_when}`}.`,
    ],
    ["Solver", convergence ? `Each level of ${inFlowStyle(convergence)}.` : `${method}, with ${control}.`],
  ];
}

export function studySection(
  { varied, study: { vary, design } }: Description,
  { solutions }: Samples,
  run: RunSummary,
): string {
  const { study, nominal } = run;
  if (!study?.model) return "";
  const facts = [
    ["Model", modelInWords(study)],
    ...(varied.length > 0 ? [["Members", designInWords(design, run.members)]] : []),
    ...solverInWords(study),
  ];
  const ofTable = (name: string): string =>
    `a column of the table, from ${extent(realsIn(solutions.columns, name))
      .map((end) => real(end))
      .join(" to ")}${solutions.keys.length < run.members ? " among the plotted members" : ""}`;
  const inputs = varied.map((name) => [
    name,
    vary?.[name] ? distributionInWords(vary[name]) : ofTable(name),
    real(nominal?.parameters[name] ?? Number.NaN, 7),
  ]);
  const solved = nominal && Object.keys(nominal.outputs).length > 0 ? [nominal.outputs] : [];
  const outputs = Object.entries(study.outputs ?? {}).map(([name, spec]) => [
    name,
    inFlowStyle(spec).replace(/^\{ | \}$/g, ""),
    ...solved.map((values) => real(values[name] ?? Number.NaN, 7)),
  ]);
  const { draw, tables, ...model } = study.model;
  const parameters = { ...(model.parameters as object), ...study.parameters };
  const text = stringify(
    { ...model, parameters },
    { collectionStyle: "any", lineWidth: 0, aliasDuplicateObjects: false },
  );
  return section(
    "What was studied",
    varied.length > 0 ? "The nominal member has each varied parameter at its median." : "",
    `<dl>${facts.map(([term, fact]) => `<dt>${term}</dt><dd>${sentence(fact)}</dd>`).join("")}</dl>`,
    `<div class="beside">${table(["parameter", "distribution", "nominal"], inputs, 2)}${table(["output", "definition", ...solved.map(() => "nominal")], outputs, 2)}</div>`,
    `<details><summary>The model in full</summary><pre>${escaped(text, LONGEST_MODEL)}</pre></details>`,
  );
}
