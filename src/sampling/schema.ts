import { z } from "zod";
import { isMapping, keys } from "../input/validate.js";
import { inFlowStyle } from "../input/wording.js";
import { correlationSchema } from "./copula.js";
import { DESIGN_TYPES } from "./designs/registry.js";
import { distributionSchema } from "./distributions/registry.js";

/** A study's `vary`: one distribution or list for each parameter. */
export const varySchema = z.record(z.string(), distributionSchema);

/** A study's `design`. */
export const designSchema = keys(
  {
    type: z.enum(DESIGN_TYPES).optional(),
    size: z.int().min(1).optional(),
    seed: z.int().min(0).optional(),
    file: z.string().optional(),
    columns: z.record(z.string(), z.string()).optional(),
    replicates: z
      .int()
      .min(1)
      .max(2 ** 20)
      .optional(),
    correlation: correlationSchema.optional(),
    second_order: z.boolean().optional(),
    levels: z.int().min(2).max(1024).optional(),
    drop_failed: z.boolean().optional(),
    groups: z.record(z.string(), z.array(z.string()).min(1)).optional(),
    until: keys({
      output: z.string(),
      relative: z.number().positive().optional(),
      absolute: z.number().positive().optional(),
    }).optional(),
  },
  (input) =>
    isMapping(input)
      ? undefined
      : `Write design: { ${typeof input === "number" ? "size" : "type"}: ${inFlowStyle(input)} }.`,
);

export type VarySpec = z.infer<typeof varySchema>;
export type DesignSpec = z.infer<typeof designSchema>;
