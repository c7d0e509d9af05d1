// Joints and forces come in types, each with its own keys.
import { z } from "zod";
import { keys } from "../../input/validate.js";

export interface Variant<Context, Result> {
  readonly name: string;
  readonly schema: z.ZodObject;
  build(spec: never, context: Context): Result;
}

/** The means to define the types of one family, and to choose among them. */
export function family<Context, Result>() {
  return {
    define: <const Name extends string, Shape extends z.ZodRawShape>(
      name: Name,
      shape: Shape,
      build: (spec: z.infer<z.ZodObject<Shape>>, context: Context) => Result,
    ) => ({ name, schema: keys({ type: z.literal(name), ...shape }), build }),

    /** Checks `type` first, so that errors in the other keys speak of the right type. */
    registry<Member extends Variant<Context, Result>>(variants: readonly Member[]) {
      type Spec = z.infer<Member["schema"]>;
      const [head, ...rest] = variants.map(({ schema }): z.ZodObject => schema);
      const typed: z.ZodType<Record<string, unknown>> = z.looseObject({
        type: z.enum(variants.map(({ name }) => name)),
      });
      const schema: z.ZodType = typed.pipe(z.discriminatedUnion("type", [head, ...rest]));
      const byName = Object.fromEntries(variants.map((variant) => [variant.name, variant]));
      return {
        schema: schema as z.ZodType<Spec>,
        build: (spec: { readonly type: string }, context: Context): Result =>
          byName[spec.type].build(spec as never, context),
      };
    },
  };
}
