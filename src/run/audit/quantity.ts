// What the audit compares: an output, or in a study without outputs a recorded value.

import { largest } from "../../linalg/dense.js";
import type { Outcome } from "../../simulation/host/outcome.js";
import type { Output, Recording } from "../../simulation/simulation.js";
import type { Expr } from "../../symbolic/expr.js";
import { ZERO } from "../../symbolic/expr.js";
import { rounded } from "../wording.js";
import type { Audited } from "./selection.js";

/** An error matters from this share of the spread on; for an output with no spread, of its size. */
const [OF_SPREAD, OF_SIZE] = [0.01, 1e-3];
/** A difference below this share of a value is the rounding of f64. */
const ROUNDING = 1e3 * Number.EPSILON;
/** A recorded value matters from this share of its largest magnitude on, in this share of its rows. A few may lie on a jump. */
const [OF_PEAK, OF_ROWS] = [0.01, 0.03];

export interface Quantity {
  readonly name: string;
  /** Zero for a derived output. */
  readonly expression: Expr;
  readonly form: Output["form"];
  /** Whether it differs between members by more than its error. */
  readonly varies: boolean;
  /** The members in which it was compared, the worst first, each with the value that the run gave. */
  readonly members: readonly Audited[];
  readonly found: readonly number[];
  /** The error, and what it is to be seen beside, in words. */
  readonly finding: string;
  valueIn(outcome: Outcome, row: number): number;
}

export const rms = (values: readonly number[]): number =>
  values.reduce((norm, x) => Math.hypot(norm, x), 0) / Math.sqrt(values.length);
export const numbersIn = (values: ArrayLike<number>): number[] =>
  Array.from(values).filter((x) => !Number.isNaN(x));
export const differences = (a: ArrayLike<number>, b: ArrayLike<number>): number[] =>
  numbersIn(Array.from(a, (x, i) => Math.abs(x - b[i])));

/** The output, if its error is too large to pass over. */
export function suspectOutput(
  output: Output,
  k: number,
  chosen: readonly Audited[],
  reference: Outcome,
  spread: number,
): Quantity | undefined {
  const compared = chosen
    .map((member, i) => ({
      member,
      truth: reference.outputs[k][i],
      error: Math.abs(member.outputs[k] - reference.outputs[k][i]),
    }))
    .filter(({ error }) => !Number.isNaN(error))
    .sort((a, b) => b.error - a.error);
  const [error, truth] = [rms(compared.map(({ error }) => error)), compared.map(({ truth }) => truth)];
  const mean = truth.reduce((sum, x) => sum + x, 0) / truth.length;
  const varies = rms(truth.map((x) => x - mean)) > Math.max(0.1 * error, ROUNDING * Math.abs(mean));
  const matters = varies ? error > OF_SPREAD * spread : error > OF_SIZE * Math.abs(mean);
  if (!matters || !(error > ROUNDING * rms(truth))) return undefined;
  const beside = varies ? `a spread of ${rounded(spread, 2)}` : `a value of ${rounded(mean, 2)}`;
  return {
    name: output.name,
    expression: output.form === "derived" ? ZERO : output.expression,
    form: output.form,
    varies,
    members: compared.map(({ member }) => member),
    found: compared.map(({ member }) => member.outputs[k]),
    finding: `off by about ${rounded(error, 2)}, beside ${beside}`,
    valueIn: ({ outputs }, row) => outputs[k][row],
  };
}

/** The recorded values of one member that are too far from those of the reference, each at one of its worst rows. */
export function suspectRecords(
  { names, values }: Recording,
  member: Audited,
  recorded: readonly (readonly number[])[],
  { records }: Outcome,
): Quantity[] {
  return names.flatMap((name, k) => {
    const truth = records?.values[k] ?? [];
    const errors = recorded[k]
      .map((found, at) => ({ at, found, error: Math.abs(found - truth[at]) }))
      .filter(({ error }) => !Number.isNaN(error))
      .sort((a, b) => b.error - a.error);
    const peak = largest(numbersIn(truth));
    const worst = errors.at(Math.floor(OF_ROWS * errors.length));
    if (!worst || !(worst.error > OF_PEAK * peak)) return [];
    return {
      name,
      expression: values[k],
      form: "final" as const,
      varies: false,
      members: [member],
      found: [worst.found],
      finding: `off by about ${rounded(worst.error, 2)} at t = ${rounded(records?.times[worst.at] ?? 0, 4)}, beside a largest value of ${rounded(peak, 2)}`,
      valueIn: (outcome: Outcome, row: number) =>
        outcome.records?.values[k][outcome.records.starts[row] + worst.at] ?? Number.NaN,
    };
  });
}
