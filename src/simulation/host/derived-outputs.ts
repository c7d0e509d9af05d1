import { isSuccess } from "../../kernel/status.js";
import { evaluateRows } from "../../symbolic/formula.js";
import type { DerivedOutput } from "../simulation.js";
import type { Members } from "./member-inputs.js";

export type Derivation = Pick<DerivedOutput, "uses" | "value" | "domain">;

/** Gives its column, which is null wherever an output that it uses is; and marks the members for which it leaves its own domain. */
export function derive(
  { uses, value, domain }: Derivation,
  { parameters, count }: Members,
  outputs: readonly Float64Array[],
  finals: readonly Float64Array[],
  status: Int8Array,
): [Float64Array, Uint8Array | undefined] {
  const used = uses.map((k) => outputs[k]);
  const [values, defined] = [value, domain].map((formula) =>
    evaluateRows(formula, [...parameters, ...used, ...finals], count).slice(),
  );
  for (const column of finals) for (let i = 0; i < count; i++) if (Number.isNaN(column[i])) defined[i] = 0;
  let marks: Uint8Array | undefined;
  for (let i = 0; i < count; i++) {
    let hasOperands = isSuccess(status[i]);
    for (let k = 0; hasOperands && k < used.length; k++) hasOperands = !Number.isNaN(used[k][i]);
    if (hasOperands && defined[i] === 1 && Number.isFinite(values[i])) continue;
    values[i] = Number.NaN;
    if (!hasOperands) continue;
    marks ??= new Uint8Array(count);
    marks[i] = 1;
  }
  return [values, marks];
}
