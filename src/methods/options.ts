import { z } from "zod";
import { keys } from "../input/validate.js";

const positive = z.number().positive().optional();
const nonnegative = z.number().nonnegative().optional();

/** Options that only some methods or stabilizations take. */
const own = {
  variant: z.enum(["double", "both", "vel", "pos", "full"]).optional(),
  metric: z.enum(["mass", "euclidean"]).optional(),
  velocity_gain: nonnegative,
  position_gain: nonnegative,
  rank_tolerance: z.union([z.number().min(1e-14).max(0.1), z.string().pipe(z.literal("auto"))]).optional(),
  scheme: z.enum(["euler", "heun", "tvd3", "rk4"]).optional(),
  sweeps: z.int().min(1).max(6).optional(),
  epsilon: z.union([z.number().positive(), z.string().pipe(z.literal("step"))]).optional(),
  chart_radius: nonnegative,
  spectral_radius: z.number().min(0).lt(1).optional(),
  index: z.literal([2, 3]).optional(),
  start: z.enum(["corrected", "plain"]).optional(),
  alpha: z
    .number()
    .min(-1 / 3)
    .max(0)
    .optional(),
  formulation: z.enum(["repaired", "published"]).optional(),
  monitor: z.enum(["slope", "condition"]).optional(),
  initial: z.enum(["conserved", "differential", "nearest"]).optional(),
  integrator: z.enum(["radau", "bdf"]).optional(),
  degree: z.int().min(1).max(12).optional(),
  window_steps: z.int().min(1).max(100).optional(),
  impulse: z.enum(["centred", "carried"]).optional(),
  exponents: z.int().positive().optional(),
  basis: z.enum(["generic", "identity"]).optional(),
  transient: nonnegative,
  averaging: positive,
  averaging_slices: z.int().min(1).max(200).optional(),
  stages: z.int().min(1).max(3).optional(),
};

/** The `solver` of a study. */
export const solverSchema = keys({
  method: z.string().optional(),
  step: positive,
  rtol: positive,
  atol: nonnegative,
  first_step: positive,
  max_steps: z.int().positive().optional(),
  stabilization: z.string().optional(),
  fallback: z.enum(["auto", "none"]).optional(),
  ...own,
});

export type SolverSpec = z.infer<typeof solverSchema>;
export type OwnOptions = Pick<SolverSpec, keyof typeof own>;
export const OWN_OPTIONS = Object.keys(own) as readonly (keyof OwnOptions)[];
