// The gamma and beta distributions. Their densities are log-concave in log x and in logit x, which are measured from the mode.
import { keys } from "../../input/validate.js";
import { argumentsRemedy, plainNumber } from "../remedies.js";
import { clamp, distributionKind, requireInterval, withExtremes } from "./distribution.js";
import { numericalQuantiles } from "./numerical-inverse.js";

/** The range in which the quantiles have been checked. */
const shapeNumber = plainNumber.min(1e-3).max(1e8);

export const gamma = distributionKind(
  keys({ shape: shapeNumber, scale: plainNumber.positive() }, argumentsRemedy("gamma")),
  ({ shape, scale }) => {
    // x = shape · scale · eᵘ
    const toU = numericalQuantiles({ log: (u) => shape * (u - Math.expm1(u)), knee: -Math.log(shape) });
    return withExtremes((column, count) => {
      toU(column, count);
      for (let i = 0; i < count; i++) column[i] = shape * scale * Math.exp(column[i]);
    });
  },
);

/** log(rest + share · eᵘ), where the two add up to 1. */
function logMixture(rest: number, share: number, u: number): number {
  const change = share * Math.expm1(u);
  if (Math.abs(change) < 0.5) return Math.log1p(change);
  return u > 0 ? u + Math.log(share + rest * Math.exp(-u)) : Math.log(rest + share * Math.exp(u));
}

export const beta = distributionKind(
  keys(
    { a: shapeNumber, b: shapeNumber, min: plainNumber.optional(), max: plainNumber.optional() },
    argumentsRemedy("beta"),
  ),
  ({ a, b, min = 0, max = 1 }, place) => {
    requireInterval(min, max, place);
    // x / (1 − x) = (a / b) eᵘ
    const [mode, rest] = [a / (a + b), b / (a + b)];
    const toU = numericalQuantiles({
      log: (u) => -a * logMixture(mode, rest, -u) - b * logMixture(rest, mode, u),
      knee: Math.log(b / a),
    });
    return {
      extremes: [min, max],
      toQuantiles(column, count) {
        toU(column, count);
        for (let i = 0; i < count; i++)
          column[i] = clamp(min + (max - min) / (1 + (b / a) * Math.exp(-column[i])), min, max);
      },
    };
  },
);
