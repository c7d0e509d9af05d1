// The `urdf` key of a multibody model.
import { z } from "zod";
import { keys, remedied } from "../../input/validate.js";

const listOf = <const Choice extends string>(...choices: [Choice, ...Choice[]]) =>
  z.array(
    z.enum(choices),
    remedied((input) => (typeof input === "string" ? `Write it as a list: [${input}].` : undefined)),
  );

export const urdfSchema = keys(
  {
    file: z.string().optional(),
    base: z.enum(["fixed", "floating"]).optional(),
    ignore: listOf("limits", "damping", "friction", "mimic").optional(),
    parameters: listOf("mass", "damping", "friction").optional(),
    /** In a resolved study, whose `bodies` and `joints` hold all that the file said. */
    expanded: z.literal(true).optional(),
  },
  (input) => (typeof input === "string" ? `Write urdf: { file: ${input} }.` : undefined),
);

export type UrdfSpec = z.infer<typeof urdfSchema>;
