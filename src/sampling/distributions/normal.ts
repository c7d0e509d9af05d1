import type { z } from "zod";
import type { Place } from "../../input/place.js";
import { keys } from "../../input/validate.js";
import { argumentsRemedy, plainNumber } from "../remedies.js";
import {
  type ColumnMap,
  distributionKind,
  mapOne,
  requireInterval,
  TAIL,
  withExtremes,
} from "./distribution.js";
import { toNormalQuantiles } from "./standard-normal.js";
import { truncatedNormal } from "./truncated-normal.js";

export const normal = distributionKind(
  keys(
    {
      mean: plainNumber,
      sd: plainNumber.positive(),
      min: plainNumber.optional(),
      max: plainNumber.optional(),
    },
    argumentsRemedy("normal"),
  ),
  ({ mean, sd, min, max }, place) => {
    const [low, high] = [min ?? -Infinity, max ?? Infinity];
    requireInterval(low, high, place);
    const toQuantiles =
      min === undefined && max === undefined ? wholeNormal(mean, sd) : truncatedNormal(mean, sd, low, high);
    return {
      toQuantiles,
      extremes: [min ?? mapOne(toQuantiles, TAIL), max ?? mapOne(toQuantiles, 1 - TAIL)],
    };
  },
);

/** The logarithm of the largest double, rounded down. */
const LARGEST_EXPONENT = 709;
/** No sample lies this many standard deviations out: Φ⁻¹(2⁻⁵³) = −8.21. */
const FARTHEST_SAMPLE = 8.3;

const lognormalSchema = keys(
  {
    mu: plainNumber,
    sigma: plainNumber.positive(),
    mean: plainNumber.positive(),
    sd: plainNumber.positive(),
  },
  argumentsRemedy("lognormal"),
).partial();

/** The mean and standard deviation of the logarithm. */
function ofLogarithm(given: z.infer<typeof lognormalSchema>, place: Place): { mu: number; sigma: number } {
  const { mu, sigma, mean, sd } = given;
  const isPair = Object.values(given).filter((value) => value !== undefined).length === 2;
  if (isPair && mu !== undefined && sigma !== undefined) return { mu, sigma };
  if (isPair && mean !== undefined && sd !== undefined) {
    const variance = Math.log1p((sd / mean) ** 2);
    return { mu: Math.log(mean) - variance / 2, sigma: Math.sqrt(variance) };
  }
  throw place.error(
    "A lognormal distribution takes one of two pairs of keys.",
    "Give mean and sd, of the parameter itself; or mu and sigma, of its natural logarithm.",
  );
}

export const lognormal = distributionKind(lognormalSchema, (given, place) => {
  const { mu, sigma } = ofLogarithm(given, place);
  if (Math.abs(mu) + FARTHEST_SAMPLE * sigma > LARGEST_EXPONENT) {
    throw place.error(
      `With mu ${mu} and sigma ${sigma}, samples would be beyond the range of double precision.`,
      "mu and sigma are of the parameter's natural logarithm. For those of the parameter, write mean and sd.",
    );
  }
  const toQuantiles: ColumnMap = (column, count) => {
    toNormalQuantiles(column, count);
    for (let i = 0; i < count; i++) column[i] = Math.exp(mu + sigma * column[i]);
  };
  return withExtremes(toQuantiles);
});

function wholeNormal(mean: number, sd: number): ColumnMap {
  return (column, count) => {
    toNormalQuantiles(column, count);
    for (let i = 0; i < count; i++) column[i] = mean + sd * column[i];
  };
}
