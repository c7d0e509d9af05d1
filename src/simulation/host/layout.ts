import type { Builder, Variable } from "../../kernel/builder.js";
import type { Expr } from "../../symbolic/expr.js";
import type { Vector } from "../../symbolic/vector.js";

type Diagnostic =
  | "status"
  | "ticks"
  | "fraction"
  | "steps"
  | "rejected"
  | "evaluations"
  | "drift"
  | "shift"
  | "unmetRow"
  | "diagnosticFlags"
  | "rows"
  | "unresolved"
  | "latestSwitch"
  | "outsideTables";

/** What a member reports at its end. */
export interface Report {
  readonly diagnostics: Readonly<Record<Diagnostic, Expr>>;
  /** One value for each output, two for the instant of a `time_when`, or the `finals` of a derived one. */
  readonly outputs: readonly Vector[];
}

/** A place among a kernel's results. What is zero for every member has none. */
export type Column = number | undefined;

export interface Layout {
  readonly results: readonly Variable[];
  readonly diagnostics: Readonly<Record<Diagnostic, Column>>;
  readonly outputs: readonly (readonly Column[])[];
}

export function layOut(kernel: Builder, { diagnostics, outputs }: Report): Layout {
  const columns = new Map<Variable, number>();
  const columnOf = (value: Expr): Column => {
    const variable = kernel.result(value);
    if (variable && !columns.has(variable)) columns.set(variable, columns.size);
    return variable && columns.get(variable);
  };
  const placed = {
    diagnostics: Object.fromEntries(
      Object.entries(diagnostics).map(([name, value]) => [name, columnOf(value)]),
    ) as Layout["diagnostics"],
    outputs: outputs.map((parts) => parts.map(columnOf)),
  };
  return { ...placed, results: [...columns.keys()] };
}
