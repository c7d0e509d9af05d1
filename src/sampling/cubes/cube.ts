/**
 * Writes one coordinate of the points `first` to `first + count - 1`, from index 0 of `out`.
 * Coordinates lie from 2⁻⁵³ to 1 − 2⁻⁵³: never 0 or 1, where a quantile may be infinite.
 */
export type Axis = (first: number, count: number, out: Float64Array) => void;

/** A source of points in the unit cube. It knows nothing of parameters or distributions. */
export interface CubeGenerator {
  /** Its name in a sentence. */
  readonly title: string;
  readonly maxSize: number;
  readonly maxDimensions: number;
  /** Warnings about a design of this size. */
  notes?(size: number): string[];
  /** One coordinate of a design of `size` points. Dimensions count from 0. */
  axis(dimension: number, seed: number, size: number): Axis;
}

/** The centre of the cell, one of 2⁵², that all of `high` and the top 20 bits of `low` select. */
export function unitFromBits(high: number, low: number): number {
  return ((high >>> 0) * 2 ** 20 + (low >>> 12) + 0.5) * 2 ** -52;
}
