import { z } from "zod";
import type { Place } from "../../input/place.js";
import { keys } from "../../input/validate.js";
import { plainNumber, variedRemedy } from "../remedies.js";
import { type Distribution, type DistributionKind, mapOne, overflowError } from "./distribution.js";
import { gumbel, weibull } from "./extreme-values.js";
import { beta, gamma } from "./gamma-beta.js";
import { linspace, logspace, values } from "./lists.js";
import { lognormal, normal } from "./normal.js";
import { triangular } from "./triangular.js";
import { logUniform, uniform } from "./uniform.js";
import { weighted } from "./weighted.js";

const kinds = {
  uniform,
  log_uniform: logUniform,
  triangular,
  normal,
  lognormal,
  weibull,
  gamma,
  beta,
  gumbel,
  values,
  linspace,
  logspace,
};

type Kinds = typeof kinds;
type KindName = keyof Kinds;
type Shape = { [Name in KindName]: z.ZodOptional<Kinds[Name]["schema"]> };

const KIND_NAMES = Object.keys(kinds) as KindName[];

/** Every key is optional here: `createDistribution` explains "exactly one" better than a union would. */
export const distributionSchema = keys(
  {
    ...(Object.fromEntries(KIND_NAMES.map((name) => [name, kinds[name].schema.optional()])) as Shape),
    weights: z.array(plainNumber.nonnegative()).optional(),
    // A study turns these two into a normal or a uniform distribution, since it knows the parameter's value.
    tolerance: z.union([z.number(), z.string()]).optional(),
    shape: z.enum(["normal", "uniform"]).optional(),
  },
  variedRemedy,
);

export type DistributionSpec = z.infer<typeof distributionSchema>;

const EXTREME_PROBABILITIES = [2 ** -53, 1 - 2 ** -53];

/** Refuses an entry that does not name exactly one distribution. */
export function checkEntry(spec: DistributionSpec, place: Place): void {
  const choices = ["tolerance", ...KIND_NAMES] as const;
  const given = choices.filter((name) => spec[name] !== undefined);
  if (given.length === 0) {
    throw place.error("This parameter has no distribution.", `Give it one of: ${choices.join(", ")}.`);
  }
  if (given.length > 1) {
    throw place.error(`This parameter has ${given.join(" and ")} at once.`, "Keep exactly one of them.");
  }

  for (const [key, partner] of [
    ["weights", "values"],
    ["shape", "tolerance"],
  ] as const)
    if (spec[key] !== undefined && given[0] !== partner)
      throw place.at(key).error(`\`${key}\` goes only with \`${partner}\`.`, "Remove it.");
}

export function createDistribution(spec: DistributionSpec, place: Place): Distribution {
  checkEntry(spec, place);
  if (spec.values && spec.weights) return weighted(spec.values, spec.weights, place.at("weights"));
  const [name] = KIND_NAMES.filter((name) => spec[name] !== undefined);
  const kind: DistributionKind<unknown> = kinds[name];
  const distribution = kind.create(spec[name], place.at(name));

  // Quantiles are monotonic, so if the outermost are finite then all are.
  if (!EXTREME_PROBABILITIES.every((p) => Number.isFinite(mapOne(distribution.toQuantiles, p)))) {
    throw overflowError(place.at(name));
  }
  return distribution;
}
