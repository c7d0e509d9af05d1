import { Place } from "../../src/input/place.js";
import { validate } from "../../src/input/validate.js";
import { createDesign, type Design } from "../../src/sampling/design.js";
import { designSchema, varySchema } from "../../src/sampling/schema.js";

const root = new Place();

export const UNIT = { uniform: [0, 1] };

/** Checks and builds a design as a study does. Any file it names holds `content`. */
export async function designOf(
  vary: unknown,
  design: unknown = {},
  content: string | Uint8Array = "",
): Promise<Design> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return createDesign({
    vary: validate(varySchema, vary, root.at("vary")),
    design: validate(designSchema, design, root.at("design")),
    parameters: ["L", "m", "k", "länge", "μ", "damping"],
    place: root,
    readFile: async (name) => ({ name, bytes }),
  });
}

/** Columns start as NaN, so that an unwritten value cannot pass. */
export function columnsOf(design: Design, first = 0, count = design.size - first): number[][] {
  const columns = design.names.map(() => new Float64Array(count).fill(Number.NaN));
  design.fill(first, count, columns);
  return columns.map((column) => [...column]);
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
