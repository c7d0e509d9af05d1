// Every index is a function of sums over a design's blocks, so no output has to be kept.

/** What one index measures. */
export interface Term {
  readonly index: "S1" | "ST" | "S2" | "mu_star" | "sigma";
  readonly parameter: number;
  readonly parameter2?: number;
}

export interface Estimator {
  /** The members of a block, and what the user calls blocks. */
  readonly rows: number;
  readonly blockName: string;
  /** What the terms' parameters are positions among: parameters, and groups of them. */
  readonly factors: readonly string[];
  readonly terms: readonly Term[];
  readonly sumCount: number;
  /** With fewer blocks, the intervals themselves cannot be trusted. */
  readonly fewestBlocks: number;
  /** Whether one parameter's values in a block follow the design's pattern. */
  fits(values: Float64Array, parameter: number, block: number): boolean;
  /** Sums are taken about what one block gives here, so that an offset costs no digits. */
  originOf(y: Float64Array, block: number): Float64Array;
  /** Adds the terms of a block with the values `y` to the sums that begin at `sums[at]`. */
  add(y: Float64Array, block: number, origin: Float64Array, sums: Float64Array, at: number): void;
  /** Changes the sums over `count` blocks, in place, to those about another origin. */
  shift(sums: Float64Array, count: number, from: Float64Array, to: Float64Array): void;
  /** Writes each index from the sums over `count` blocks. False if the variance is zero. */
  estimate(sums: Float64Array, count: number, origin: Float64Array, indices: Float64Array): boolean;
}

/** A spread of less than this fraction of a value is rounding. */
export const ROUNDING = 4 * Number.EPSILON;
