// An expression as plain data, which can be sent to another thread.
import type { Expr } from "./expr.js";
import { nodesOf } from "./graph.js";
import { compute, type Operation } from "./operations.js";

type Term =
  | { readonly value: number }
  | { readonly column: number }
  | { readonly op: Operation; readonly operands: readonly number[]; readonly data?: Float64Array };

/** Operands come before their uses, and the last term is the result. */
export type Formula = readonly Term[];

/** `symbols` name the columns that the formula will be given. */
export function formulaOf(root: Expr, symbols: readonly Expr[]): Formula {
  const nodes = nodesOf([root]);
  const places = new Map(nodes.map((node, k) => [node, k]));
  return nodes.map((node): Term => {
    const { op, args, value } = node;
    if (op === "constant") return { value };
    if (op === "symbol") return { column: symbols.indexOf(node) };
    return { op, operands: args.map((arg) => places.get(arg) as number), data: args[0].data };
  });
}

/** Its value, if that is the same for every row. */
export const constantValue = ([first, second]: Formula): number | undefined =>
  !second && "value" in first ? first.value : undefined;

/** The formula's value in each of `count` rows. */
export function evaluateRows(
  formula: Formula,
  columns: readonly Float64Array[],
  count: number,
): Float64Array {
  const results: Float64Array[] = [];
  for (const term of formula) {
    if ("column" in term) results.push(columns[term.column]);
    else if ("value" in term) results.push(new Float64Array(count).fill(term.value));
    else {
      const operands = term.operands.map((k) => results[k]);
      const [column, row] = [new Float64Array(count), operands.map(() => 0)];
      for (let i = 0; i < count; i++) {
        for (let k = 0; k < row.length; k++) row[k] = operands[k][i];
        column[i] = compute(term.op, row, term.data);
      }
      results.push(column);
    }
  }
  return results[results.length - 1];
}
