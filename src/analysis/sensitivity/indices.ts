import type { Row } from "../analysis.js";
import { finiteOrNull } from "../wording.js";
import type { Estimator } from "./estimator.js";
import type { GroupedSums, Grouping } from "./grouped-sums.js";
import type { Estimate } from "./margins.js";
import { estimateOf } from "./margins.js";

/** A Sobol index that is uncertain by more than this ranks nothing. */
const WIDEST_MARGIN = 0.1;

/** The `_note` of an index. After the first three there is no value. */
export type Note = "" | "too few samples" | "biased" | "zero variance" | "missing values" | "failed members";

/** The indices of one quantity, or why it has none. */
export interface Indices {
  readonly note: Note;
  readonly estimate?: Estimate;
  /** Whether there are too few samples, which "biased" would hide. */
  readonly vague?: boolean;
}

export function judge(sums: GroupedSums, grouping: Grouping, blocks: number, mayDrop: boolean): Indices {
  const { estimator } = grouping;
  const groups = sums.counts.filter((count) => count > 0).length;
  const dropped = sums.count < blocks;
  if (groups < 2 || (dropped && !mayDrop)) return { note: "missing values" };
  const estimate = estimateOf(sums, grouping);
  if (!estimate) return { note: "zero variance" };
  const vague =
    sums.count < estimator.fewestBlocks ||
    estimator.terms.some(
      ({ index }, k) => (index === "S1" || index === "ST") && estimate.margins[k] > WIDEST_MARGIN,
    );
  return { estimate, vague, note: dropped ? "biased" : vague ? "too few samples" : "" };
}

export function rowsOf(
  output: string,
  t: number | null,
  { estimate, note }: Indices,
  { terms, factors: names }: Estimator,
): Row[] {
  return terms.map(({ index, parameter, parameter2 }, k) => {
    const value = estimate?.values[k] ?? Number.NaN;
    const margin = index === "sigma" ? Number.NaN : (estimate?.margins[k] ?? Number.NaN);
    return {
      output,
      t,
      parameter: names[parameter],
      parameter2: parameter2 === undefined ? null : names[parameter2],
      index,
      value: finiteOrNull(value),
      low: finiteOrNull(index === "mu_star" ? Math.max(0, value - margin) : value - margin),
      high: finiteOrNull(value + margin),
      _note: note,
    };
  });
}

/** A row of sensitivity.arrow. */
export type SensitivityIndex = Row & {
  readonly output: string;
  readonly parameter: string;
  readonly parameter2: string | null;
  readonly index: string;
} & { readonly [Key in "t" | "value" | "low" | "high"]: number | null };
