import { z } from "zod";
import { METHODS } from "../methods/registry.js";
import { MODEL_SCHEMAS } from "../model/model.js";
import { urdfModelSchema } from "../model/urdf/model.js";
import { varySchema } from "../sampling/schema.js";
import { studySchema } from "./schema.js";

/** For editors: it completes and checks keys. Expressions are text to it, so `holonom check` finds more. */
export function studyJsonSchema(): object {
  const solver = studySchema.shape.solver
    .unwrap()
    .extend({ method: z.enum(METHODS.map(({ name }) => name)).optional() });
  const whole = studySchema.extend({
    model: z.union([z.string(), ...MODEL_SCHEMAS, urdfModelSchema]),
    solver: solver.optional(),
    vary: z.unknown().optional(),
  });
  const options = { target: "draft-7", io: "input", unrepresentable: "any" } as const;
  const schema = z.toJSONSchema(whole, {
    ...options,
    reused: "ref",
    // A joint or a force is checked for its type first, and only then for that type's keys.
    override({ zodSchema, jsonSchema }) {
      if (zodSchema instanceof z.ZodPipe && zodSchema.out instanceof z.ZodDiscriminatedUnion)
        jsonSchema.oneOf = z.toJSONSchema(zodSchema.out, options).oneOf;
    },
  });
  // The numbers of `vary` may be expressions of constants.
  const { $schema, ...vary } = z.toJSONSchema(varySchema, {
    ...options,
    override({ jsonSchema }) {
      if (jsonSchema.type === "number") Object.assign(jsonSchema, { type: ["number", "string"] });
    },
  });
  return { title: "A holonom study", ...schema, properties: { ...schema.properties, vary } };
}
