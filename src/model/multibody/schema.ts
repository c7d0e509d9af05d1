import { z } from "zod";
import { keys } from "../../input/validate.js";
import { commonKeys } from "../kind.js";
import { extraStateKeys } from "../ode/states.js";
import { expressionsSchema } from "../scope.js";
import { urdfSchema } from "../urdf/schema.js";
import { GROUPS } from "./body.js";
import { FORCES } from "./forces/registry.js";
import { JOINTS } from "./joints/registry.js";
import { vectorSchema } from "./reader.js";
import { bodySchema } from "./rigid.js";
import { rodSchema } from "./rod.js";

export const multibodySchema = keys({
  kind: z.literal("multibody"),
  ...commonKeys,
  representation: z.enum(["auto", "joint", "absolute"]).optional(),
  urdf: urdfSchema.optional(),
  group: z.enum(GROUPS).optional(),
  gravity: vectorSchema.optional(),
  bodies: z.record(z.string(), bodySchema).optional(),
  rods: z.record(z.string(), rodSchema).optional(),
  joints: z.record(z.string(), JOINTS.schema).optional(),
  forces: z.record(z.string(), FORCES.schema).optional(),
  constraints: expressionsSchema.optional(),
  velocity_constraints: expressionsSchema.optional(),
  ...extraStateKeys,
  hold: z.array(z.string()).optional(),
  start: z.enum(["equilibrium"]).optional(),
});

export type MultibodySpec = z.infer<typeof multibodySchema>;
