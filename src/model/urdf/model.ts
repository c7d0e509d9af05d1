// A multibody model that names a URDF file. Its bodies and joints may give only the keys that they change.
import { z } from "zod";
import { bodySchema } from "../multibody/rigid.js";
import { multibodySchema } from "../multibody/schema.js";
import { urdfSchema } from "./schema.js";

export const urdfModelSchema = multibodySchema.extend({
  urdf: urdfSchema,
  bodies: z.record(z.string(), bodySchema.partial()).optional(),
  // Which keys a joint takes depends on its type, so they are checked once the file's are beside them.
  joints: z.record(z.string(), z.looseObject({})).optional(),
});

export type UrdfModel = z.infer<typeof urdfModelSchema>;
