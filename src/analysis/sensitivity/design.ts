import type { Description } from "../../results/description.js";
import { DEFAULT_LEVELS } from "../../sampling/designs/morris.js";
import type { Estimator } from "./estimator.js";
import { morrisEstimator } from "./morris.js";
import { sobolEstimator } from "./sobol.js";

/** Undefined for a design that has no indices. */
export function estimatorFor({ study: { design }, varied }: Description): Estimator | undefined {
  const { type, second_order = false, levels = DEFAULT_LEVELS, seed = 0 } = design;
  if (type === "saltelli") return sobolEstimator(varied.length, second_order);
  return type === "morris" ? morrisEstimator(varied.length, levels, seed) : undefined;
}

/** The members that belong together: a base sample, a trajectory, or else one. */
export const blockRows = (description: Description): number => estimatorFor(description)?.rows ?? 1;
