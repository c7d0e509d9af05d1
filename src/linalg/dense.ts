// Small dense matrices of numbers, as lists of rows. A basis is a list of vectors, so it may be empty.

export type Numbers = readonly number[];
export type Rows = readonly Numbers[];

export function filled(length: number, entry: (i: number) => number = () => 0): number[] {
  const values: number[] = [];
  for (let i = 0; i < length; i++) values.push(entry(i));
  return values;
}

export const blank = (rows: number, columns: number): number[][] =>
  Array.from({ length: rows }, () => new Array<number>(columns).fill(0));

export const identity = (size: number): number[][] =>
  Array.from({ length: size }, (_, i) => filled(size, (j) => Number(i === j)));

/** The shorter vector counts as padded with zeros. */
export function dot(a: Numbers, b: Numbers): number {
  let sum = 0;
  for (let i = 0, length = Math.min(a.length, b.length); i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** The places of the entries that are not zero. */
export function supportOf(row: Numbers): number[] {
  const places: number[] = [];
  for (let j = 0; j < row.length; j++) if (row[j] !== 0) places.push(j);
  return places;
}

export const largest = (a: Numbers): number => a.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

/** a + factor · b */
export const plus = (a: Numbers, b: Numbers, factor = 1): number[] => a.map((x, i) => x + factor * b[i]);
export const scaled = (factor: number, a: Numbers): number[] => a.map((x) => factor * x);

export const times = (matrix: Rows, x: Numbers): number[] => matrix.map((row) => dot(row, x));

export const transposed = (matrix: Rows, columns = matrix[0].length): number[][] =>
  Array.from({ length: columns }, (_, j) => matrix.map((row) => row[j]));

/** Σ weights[k] · vectors[k] */
export function combination(weights: Numbers, vectors: Rows): number[] {
  const sum = new Array<number>(vectors[0].length).fill(0);
  for (let k = 0; k < weights.length; k++) {
    const [weight, vector] = [weights[k], vectors[k]];
    if (weight !== 0) for (let j = 0; j < sum.length; j++) sum[j] += weight * vector[j];
  }
  return sum;
}

/** a b */
export const product = (a: Rows, b: Rows): number[][] => a.map((row) => combination(row, b));

/** a bᵀ */
export const timesTransposed = (a: Rows, b: Rows): number[][] => a.map((row) => times(b, row));

/** Arbitrary numbers between ±0.5 and ±1, which share no symmetry with a model. */
export const scattered = (count: number, seed = 0): number[] =>
  filled(count, (j) => {
    const wave = Math.sin(12.9898 * (j + 1) ** 2 + 78.233 * seed);
    return (wave + Math.sign(wave)) / 2;
  });
