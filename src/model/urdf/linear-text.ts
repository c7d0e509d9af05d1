import type { Numbers } from "../../linalg/dense.js";
import type { Expression } from "../scope.js";

/** Σ weights[k] · terms[k], as a number if it is one and otherwise as the text of an expression. */
export function weightedSum(weights: Numbers, terms: readonly Expression[]): Expression {
  let number = 0;
  const parts: string[] = [];
  for (const [k, term] of terms.entries()) {
    const weight = weights[k];
    if (typeof term === "number") number += weight * term;
    else if (weight !== 0) {
      const factor = Math.abs(weight) === 1 ? "" : `${Math.abs(weight)}*`;
      parts.push(
        `${weight < 0 ? "-" : "+"} ${factor}${/^[\p{L}\p{N}_.]+$/u.test(term) ? term : `(${term})`}`,
      );
    }
  }
  if (parts.length === 0) return number;
  if (number !== 0) parts.push(`${number < 0 ? "-" : "+"} ${Math.abs(number)}`);
  return parts.join(" ").replace(/^\+ |^(-) /, "$1");
}
