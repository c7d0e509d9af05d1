import type { CubeGenerator } from "../cubes/cube.js";
import { type DesignBuilder, describeVaried, singleMember } from "./members.js";

const DEFAULT_SIZE = 1024;

/** A design that takes points of the unit cube through each parameter's quantile function. */
export function sampled(generator: CubeGenerator): DesignBuilder {
  return ({ varied, size: requestedSize, seed, place }) => {
    if (varied.length === 0) return singleMember(requestedSize);

    const size = requestedSize ?? DEFAULT_SIZE;
    if (size > generator.maxSize) {
      throw place
        .at("design", "size")
        .error(
          `A ${generator.title} design has at most ${generator.maxSize} members, not ${size}.`,
          "Lower the size, or set design.type to random.",
        );
    }
    if (varied.length > generator.maxDimensions) {
      throw place
        .at("vary")
        .error(
          `A ${generator.title} design varies at most ${generator.maxDimensions} parameters, not ${varied.length}.`,
          "Vary fewer, or set design.type to latin-hypercube or random.",
        );
    }

    const axes = varied.map((_, dimension) => generator.axis(dimension, seed, size));
    return {
      size,
      notes: generator.notes?.(size) ?? [],
      ...describeVaried(varied),
      fill(first, count, columns) {
        varied.forEach(({ distribution }, dimension) => {
          axes[dimension](first, count, columns[dimension]);
          distribution.toQuantiles(columns[dimension], count);
        });
      },
    };
  };
}
