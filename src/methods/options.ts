import { z } from "zod";
import { keys } from "../input/validate.js";

const positive = z.number().positive().optional();

/** The `solver` of a study. */
export const solverSchema = keys({
  method: z.string().optional(),
  step: positive,
  rtol: positive,
  atol: z.number().nonnegative().optional(),
  first_step: positive,
  max_steps: z.int().positive().optional(),
  stabilization: z.string().optional(),
  fallback: z.enum(["auto", "none"]).optional(),
});

export type SolverSpec = z.infer<typeof solverSchema>;
