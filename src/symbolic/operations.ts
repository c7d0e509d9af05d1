/** What each operation computes, in f64. Truth is 1 or 0. */
export const OPERATIONS = {
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  neg: (a: number) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  min: Math.min,
  max: Math.max,
  pow: Math.pow,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  select: (condition: number, a: number, b: number) => (condition ? a : b),
  lt: (a: number, b: number) => Number(a < b),
  le: (a: number, b: number) => Number(a <= b),
  eq: (a: number, b: number) => Number(a === b),
  and: (a: number, b: number) => a && b,
  or: (a: number, b: number) => a || b,
  not: (a: number) => Number(!a),

  // The rest appear in kernels only.
  fma: (a: number, b: number, c: number) => c + a * b,
  fnma: (a: number, b: number, c: number) => c - a * b,
  floor: Math.floor,
  /** To the nearest integer; a tie may go either way. */
  round: Math.round,
  /** 2^k for an integer k within the exponent range. */
  exp2: (k: number) => 2 ** k,
  /** The integer e with 2^e ≤ |a| < 2^(e+1). */
  exponent: (a: number) => Math.floor(Math.log2(Math.abs(a))),
  /** The identity, hidden from shader compilers so that they cannot reassociate across it. */
  opaque: (a: number) => a,
  /** Not NaN, and well short of overflow. */
  finite: (a: number) => Number(Number.isFinite(a)),
} satisfies Record<string, (...operands: number[]) => number>;

export type Operation = keyof typeof OPERATIONS;

export const TRUTH_VALUED: ReadonlySet<string> = new Set(["lt", "le", "eq", "and", "or", "not", "finite"]);

export function compute(operation: Operation, operands: readonly number[]): number {
  return (OPERATIONS[operation] as (...operands: number[]) => number)(...operands);
}
