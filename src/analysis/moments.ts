/** The count, mean, spread and range of a stream of values. NaN is skipped. */
export class Moments {
  count = 0;
  min = Number.POSITIVE_INFINITY;
  max = Number.NEGATIVE_INFINITY;
  /** Sums are of differences from the first value, so that a large offset costs no digits. */
  private origin = 0;
  private sum = 0;
  private squares = 0;

  add(values: Float64Array): void {
    let { count, min, max, origin, sum, squares } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      if (count++ === 0) origin = value;
      sum += value - origin;
      squares += (value - origin) ** 2;
      if (value < min) min = value;
      if (value > max) max = value;
    }
    Object.assign(this, { count, min, max, origin, sum, squares });
  }

  get mean(): number {
    return this.origin + this.sum / this.count;
  }

  /** With the divisor n − 1. */
  get sd(): number {
    return Math.sqrt(Math.max(0, this.squares - this.sum ** 2 / this.count) / (this.count - 1));
  }
}
