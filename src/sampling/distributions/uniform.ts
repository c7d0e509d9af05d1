import { argumentList } from "../remedies.js";
import { clamp, distributionKind, requireInterval, requirePositiveEnds } from "./distribution.js";

function interpolate(column: Float64Array, count: number, low: number, high: number): void {
  for (let i = 0; i < count; i++) column[i] = clamp(low * (1 - column[i]) + high * column[i], low, high);
}

export const uniform = distributionKind(argumentList("uniform"), ([low, high], place) => {
  requireInterval(low, high, place);
  return {
    extremes: [low, high],
    toQuantiles: (column, count) => interpolate(column, count, low, high),
  };
});

export const logUniform = distributionKind(argumentList("log_uniform"), ([low, high], place) => {
  requirePositiveEnds(low, high, place);
  requireInterval(low, high, place);

  // x = √(low high) (high / low)^(p − ½), which from the centre cannot overflow.
  const centre = Math.sqrt(low) * Math.sqrt(high);
  const span = logRatio(high, low);
  return {
    extremes: [low, high],
    toQuantiles(column, count) {
      for (let i = 0; i < count; i++) {
        column[i] = clamp(centre * Math.exp((column[i] - 0.5) * span), low, high);
      }
    },
  };
});

/** log(a / b). A difference of logarithms cancels, so it serves only if the ratio is out of range. */
export function logRatio(a: number, b: number): number {
  const ratio = a / b;
  return ratio > 1e-300 && ratio < 1e300 ? Math.log(ratio) : Math.log(a) - Math.log(b);
}
