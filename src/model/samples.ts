// The values of the varied parameters at which a model is examined before it runs.
import type { Expr } from "../symbolic/expr.js";
import { paired } from "../symbolic/graph.js";
import type { Sample } from "./kind.js";

/** For each end of the ranges, in all samples together. */
const MOST_VALUES = 2_000_000;

/**
 * The nominal values, then each parameter at each of its extremes. Beyond about 1,400 parameters a sample
 * moves several at once. Every sample ends with `fixed`.
 */
export function samplesOf(
  varied: readonly Expr[],
  {
    nominal,
    extremes,
  }: { readonly nominal: readonly number[]; readonly extremes: readonly (readonly number[])[] },
  fixed: Sample,
): Sample[] {
  const central: Sample = [...paired(varied, nominal), ...fixed];
  const groups = Math.min(varied.length, Math.floor(MOST_VALUES / varied.length));
  const samples = [central];
  for (let group = 0; group < groups; group++) {
    const ends: Sample[number][][] = [];
    for (let i = group; i < varied.length; i += groups) {
      for (const [k, value] of extremes[i].entries()) {
        ends[k] ??= [...central];
        ends[k][i] = [varied[i], value];
      }
    }
    samples.push(...ends);
  }
  return samples;
}
