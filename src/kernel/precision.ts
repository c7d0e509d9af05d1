/** The arithmetic a kernel is printed in. */
export interface Precision {
  readonly name: "f32" | "f32x2" | "f64";
  /** The gap between 1 and the next number. */
  readonly epsilon: number;
  /** Significant bits. */
  readonly bits: number;
  readonly largestExponent: number;
  /** Magnitudes from here up count as overflow. */
  readonly huge: number;
  /** A positive number that is safe to divide by. */
  readonly tiny: number;
  /** The smallest `rtol` that error control can meet. */
  readonly tightestTolerance: number;
}

export const F32: Precision = {
  name: "f32",
  epsilon: 2 ** -23,
  bits: 24,
  largestExponent: 127,
  huge: 2 ** 124,
  tiny: 2 ** -120,
  tightestTolerance: 1e-6,
};

/** Pairs of floats. They have the range of one, and lose digits below 1e-23. */
export const F32X2: Precision = {
  ...F32,
  name: "f32x2",
  epsilon: 2 ** -46,
  bits: 48,
  tightestTolerance: 1e-12,
};

export const F64: Precision = {
  name: "f64",
  epsilon: 2 ** -52,
  bits: 53,
  largestExponent: 1023,
  huge: 2 ** 1020,
  tiny: 2 ** -1000,
  tightestTolerance: 1e-14,
};

export const PRECISIONS: readonly Precision[] = [F32, F32X2, F64];

/** WGSL promises a function 8,192 bytes of variables. Some are left for the counters of loops. */
const SHADER_VARIABLE_BYTES = 7680;

/** The reals that one function of a shader may hold in variables and arrays. No shader is in f64. */
export const mostShaderVariables = ({ name }: Precision): number =>
  ({ f32: SHADER_VARIABLE_BYTES / 4, f32x2: SHADER_VARIABLE_BYTES / 8, f64: Number.POSITIVE_INFINITY })[name];

/** A pivot this small has about two digits left. */
export const pivotTolerance = ({ epsilon }: Precision): number => 128 * epsilon;

/** Stands for "no value" in a kernel's results, where a NaN could not be trusted. */
export const absent = (precision: Precision): number => 2 * precision.huge;
