import { z } from "zod";
import { METHODS } from "../methods/registry.js";
import { MODEL_SCHEMAS } from "../model/model.js";
import { urdfModelSchema } from "../model/urdf/model.js";
import { studySchema } from "./schema.js";

/** For editors: it completes and checks keys. Expressions are text to it, so `holonom check` finds more. */
export function studyJsonSchema(): object {
  const solver = studySchema.shape.solver
    .unwrap()
    .extend({ method: z.enum(METHODS.map(({ name }) => name)).optional() });
  const whole = studySchema.extend({
    model: z.union([z.string(), ...MODEL_SCHEMAS, urdfModelSchema]),
    solver: solver.optional(),
  });
  return {
    title: "A holonom study",
    ...z.toJSONSchema(whole, { target: "draft-7", io: "input", unrepresentable: "any", reused: "ref" }),
  };
}
