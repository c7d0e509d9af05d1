/** The count, mean, spread and range of some values. */
export interface Moments {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  /** Sums are of differences from the first value, so that a large offset costs no digits. */
  readonly origin: number;
  readonly sum: number;
  readonly squares: number;
}

/** NaN is skipped. */
export function momentsOf(values: Float64Array): Moments {
  const origin = values.find((value) => !Number.isNaN(value)) ?? 0;
  let count = 0;
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value)) continue;
    count++;
    sum += value - origin;
    squares += (value - origin) * (value - origin);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { count, min, max, origin, sum, squares };
}

const known = new WeakMap<Float64Array, Moments>();

/** The same for a column of a chunk, which several summaries ask for. */
export function momentsOfColumn(values: Float64Array): Moments {
  const moments = known.get(values) ?? momentsOf(values);
  known.set(values, moments);
  return moments;
}

/** Σ(x + δ)², from Σx² and Σx over `count` values. */
export const shiftedSquares = (squares: number, sum: number, count: number, shift: number): number =>
  squares + shift * (2 * sum + count * shift);

export function mergeMoments(earlier: Moments, later: Moments): Moments {
  if (earlier.count === 0 || later.count === 0) return later.count === 0 ? earlier : later;
  const shift = later.origin - earlier.origin;
  return {
    count: earlier.count + later.count,
    min: Math.min(earlier.min, later.min),
    max: Math.max(earlier.max, later.max),
    origin: earlier.origin,
    sum: earlier.sum + (later.sum + later.count * shift),
    squares: earlier.squares + shiftedSquares(later.squares, later.sum, later.count, shift),
  };
}

export const meanOf = ({ origin, sum, count }: Moments): number => origin + sum / count;

/** With the divisor n − 1. */
export const sdOf = ({ sum, squares, count }: Moments): number =>
  Math.sqrt(Math.max(0, squares - sum ** 2 / count) / (count - 1));
