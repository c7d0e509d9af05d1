import type { Description } from "../../results/description.js";
import { factorsOf } from "../../sampling/designs/groups.js";
import type { Subject } from "../analysis.js";
import type { Estimator } from "./estimator.js";
import { morrisEstimator } from "./morris.js";
import { sobolEstimator } from "./sobol.js";

/** Undefined for a design that has no indices. */
export function estimatorFor({
  study: { design },
  varied,
  listLengths = [],
}: Description & Partial<Pick<Subject, "listLengths">>): Estimator | undefined {
  const { type, second_order = false, levels, seed = 0, groups } = design;
  if (type === "saltelli") return sobolEstimator(factorsOf(varied, groups), second_order);
  return type === "morris"
    ? morrisEstimator({ factors: factorsOf(varied, groups), seed, levels, lengths: listLengths })
    : undefined;
}

/** The members that belong together: a base sample, a trajectory, or else one. */
export const blockRows = (description: Description): number => estimatorFor(description)?.rows ?? 1;
