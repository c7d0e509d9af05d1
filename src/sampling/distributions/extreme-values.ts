import { keys } from "../../input/validate.js";
import { argumentsRemedy, plainNumber } from "../remedies.js";
import { distributionKind, withExtremes } from "./distribution.js";

/** F = 1 − exp(−((x − shift) / scale)^shape) */
export const weibull = distributionKind(
  keys(
    { shape: plainNumber.positive(), scale: plainNumber.positive(), shift: plainNumber.optional() },
    argumentsRemedy("weibull"),
  ),
  ({ shape, scale, shift = 0 }) =>
    withExtremes((column, count) => {
      for (let i = 0; i < count; i++)
        column[i] = shift + scale * Math.exp(Math.log(-Math.log1p(-column[i])) / shape);
    }),
);

/** Of maxima: F = exp(−exp(−(x − location) / scale)) */
export const gumbel = distributionKind(
  keys({ location: plainNumber, scale: plainNumber.positive() }, argumentsRemedy("gumbel")),
  ({ location, scale }) =>
    withExtremes((column, count) => {
      for (let i = 0; i < count; i++) column[i] = location - scale * Math.log(-Math.log(column[i]));
    }),
);
