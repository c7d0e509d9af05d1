import { z } from "zod";
import { isMapping, keys, type Remedy, remedied } from "../input/validate.js";
import { inFlowStyle } from "../input/wording.js";
import { solverSchema } from "../methods/registry.js";
import type { ModelSpec } from "../model/model.js";
import { expressionSchema, expressionsSchema } from "../model/scope.js";
import type { UrdfModel } from "../model/urdf/model.js";
import { linspace, logspace } from "../sampling/distributions/lists.js";
import { distributionInText, parametersSchema } from "../sampling/remedies.js";
import type { VarySpec } from "../sampling/schema.js";
import { designSchema, varySchema } from "../sampling/schema.js";

const optional = expressionSchema.optional();

const outputSchema = z.union([
  expressionSchema,
  keys({
    min: optional,
    max: optional,
    mean: optional,
    rms: optional,
    integral: optional,
    value: optional,
    at: optional,
    time_when: optional,
  }),
]);

/** For a span as other solvers take it. */
const timeRemedy: Remedy = (input) => {
  if (isMapping(input)) return undefined;
  const isSpan = Array.isArray(input) && input.length === 2;
  const end = typeof input === "number" ? input : "…";
  return `Write time: ${inFlowStyle(isSpan ? { start: input[0], end: input[1] } : { end })}.`;
};

const outputsRemedy: Remedy = (input) => {
  const texts = [input].flat().filter((text) => typeof text === "string" && /^[\p{L}\d_.]+$/u.test(text));
  const named = texts.map((text) => [`${String(text).replaceAll(".", "_")}_end`, text]);
  return named.length > 0 ? `Give each a name, as in ${inFlowStyle(Object.fromEntries(named))}.` : undefined;
};

const timesRemedy: Remedy = (input) => {
  const range = typeof input === "string" && distributionInText(input);
  return range ? `Write ${range}.` : undefined;
};

export const studySchema = keys({
  name: z.string().optional(),
  description: z.string().optional(),
  model: z.union([z.string(), z.looseObject({})]),
  parameters: parametersSchema.optional(),
  vary: varySchema.optional(),
  design: designSchema.optional(),
  time: keys(
    {
      start: z.number().optional(),
      end: expressionSchema,
      breakpoints: z.array(expressionSchema).optional(),
    },
    timeRemedy,
  ).optional(),
  solver: solverSchema.optional(),
  convergence: keys({
    methods: z.array(z.string()).min(1).optional(),
    steps: z.array(z.number().positive()).min(1).optional(),
    tolerances: z.array(z.number().positive()).min(1).optional(),
    exact: expressionsSchema.optional(),
  }).optional(),
  audit: z.int().min(0).max(100_000).optional(),
  keep: z.int().min(0).optional(),
  spec: z.record(z.string(), keys({ min: z.number().optional(), max: z.number().optional() })).optional(),
  stop_when: optional,
  outputs: z.record(z.string(), outputSchema, remedied(outputsRemedy)).optional(),
  record: keys({
    times: z
      .union(
        [
          z.array(z.number()).min(1),
          keys({ linspace: linspace.schema.optional(), logspace: logspace.schema.optional() }),
        ],
        remedied(timesRemedy),
      )
      .optional(),
    every: z.number().positive().optional(),
    values: z.union([z.array(z.string()).min(1), expressionsSchema]).optional(),
    members: z.int().nonnegative().optional(),
  }).optional(),
});

export type StudySpec = z.infer<typeof studySchema>;

export type TimeSpec = NonNullable<StudySpec["time"]>;

/** Wherever it has a number, it may have an expression of constants. */
type WithExpressions<T> = T extends number
  ? number | string
  : T extends object
    ? { [Key in keyof T]: WithExpressions<T[Key]> }
    : T;

/** A study. `model` is a file, the name of a bundled model, or the model itself. */
export type Study = Omit<StudySpec, "model" | "vary"> & {
  model: string | ModelSpec | UrdfModel;
  vary?: WithExpressions<VarySpec>;
};

/** A study with its model inline and its defaults filled in. It runs again as it is. */
export type ResolvedStudy = Omit<StudySpec, "model"> & { model: ModelSpec; time: TimeSpec };
