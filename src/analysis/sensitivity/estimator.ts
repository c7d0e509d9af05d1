// Every index is a function of sums over a design's blocks, so no output has to be kept.

/** What one index measures. */
export interface Term {
  readonly index: "S1" | "ST" | "S2" | "mu_star" | "sigma";
  readonly parameter: number;
  readonly parameter2?: number;
}

/** An estimator at work on one quantity. */
export interface Accumulator {
  /** Adds the terms of a block with the values `y` to the sums that begin at `sums[at]`. */
  add(y: Float64Array, block: number, sums: Float64Array, at: number): void;
  /** Writes each index from the sums over `count` blocks. False if the variance is zero. */
  estimate(sums: Float64Array, count: number, indices: Float64Array): boolean;
}

export interface Estimator {
  /** The members of a block, and what the user calls blocks. */
  readonly rows: number;
  readonly blockName: string;
  readonly terms: readonly Term[];
  readonly sumCount: number;
  /** With fewer blocks, the intervals themselves cannot be trusted. */
  readonly fewestBlocks: number;
  /** Whether one parameter's values in a block follow the design's pattern. */
  fits(values: Float64Array, parameter: number, block: number): boolean;
  /** Sums are taken about the first block's values, so that an offset costs no digits. */
  start(y: Float64Array, block: number): Accumulator;
}

/** A spread of less than this fraction of a value is rounding. */
export const ROUNDING = 4 * Number.EPSILON;
