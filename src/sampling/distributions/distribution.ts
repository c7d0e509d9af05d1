import type { z } from "zod";
import type { Place } from "../../input/place.js";

/** Works in place on a column's first `count` entries, so that each has a tight loop of its own. */
export type ColumnMap = (column: Float64Array, count: number) => void;

export interface List {
  readonly length: number;
  /** Replaces indices by the values at them. */
  readonly lookUp: ColumnMap;
  /** The lower of the two middle values, if the length is even. */
  readonly median: number;
  /** Whether its values have unequal chances, which a grid could not honour. */
  readonly isWeighted?: boolean;
}

export interface Distribution {
  /** Replaces probabilities, from 2⁻⁵³ to 1 − 2⁻⁵³, by their quantiles. A list keeps its own order. */
  readonly toQuantiles: ColumnMap;
  /** The bounds, or the quantile `TAIL` from an end that has none. */
  readonly extremes: readonly [number, number];
  /** Present if the values can be counted off, as a grid needs. */
  readonly list?: List;
}

/** One key of `vary`: the shape of its arguments, and the distribution they describe. */
export interface DistributionKind<Arguments> {
  readonly schema: z.ZodType<Arguments, Arguments>;
  create(args: Arguments, place: Place): Distribution;
}

export const TAIL = 0.001;

export function distributionKind<Arguments>(
  schema: z.ZodType<Arguments, Arguments>,
  create: (args: Arguments, place: Place) => Distribution,
): DistributionKind<Arguments> {
  return { schema, create };
}

export function mapOne(map: ColumnMap, value: number): number {
  const column = Float64Array.of(value);
  map(column, 1);
  return column[0];
}

/** A distribution whose extremes are quantiles. */
export const withExtremes = (toQuantiles: ColumnMap): Distribution => ({
  toQuantiles,
  extremes: [mapOne(toQuantiles, TAIL), mapOne(toQuantiles, 1 - TAIL)],
});

export function median({ list, toQuantiles }: Distribution): number {
  return list?.median ?? mapOne(toQuantiles, 0.5);
}

/** Keeps rounding from carrying a sample past a bound. */
export function clamp(value: number, low: number, high: number): number {
  // Math.min and Math.max take several times as long, since they look for NaN and −0.
  if (value < low) return low;
  if (value > high) return high;
  return value;
}

export function requireInterval(low: number, high: number, place: Place): void {
  if (low < high) return;
  throw low === high
    ? place.error(
        `Both ends are ${low}, so nothing varies.`,
        'Widen the range, or fix the value under "parameters".',
      )
    : place.error(`The lower end, ${low}, is above the upper end, ${high}.`, "Swap them.");
}

export function requirePositiveEnds(a: number, b: number, place: Place): void {
  if (a > 0 && b > 0) return;
  throw place.error(
    `A logarithmic range needs positive ends, not ${a} and ${b}.`,
    Math.min(a, b) === 0
      ? "Zero has no logarithm, so begin at a small value, such as 0.001. The ends are values, not exponents."
      : "Give the end values themselves, not their exponents: 0.001 rather than -3.",
  );
}

export function overflowError(place: Place): Error {
  return place.error(
    "This range reaches beyond the numbers that double precision can hold.",
    "Narrow it, or change the parameter's unit.",
  );
}
