import { gaussianCopula } from "../copula.js";
import type { CubeGenerator } from "../cubes/cube.js";
import { replicatedAxis } from "../cubes/replicated.js";
import { DEFAULT_SIZE, type DesignBuilder, describeVaried, singleMember } from "./members.js";

/** A design that takes points of the unit cube through each parameter's quantile function. */
export function sampled(generator: CubeGenerator): DesignBuilder {
  return ({ varied, size: requestedSize, seed, options, place }) => {
    const { replicates = 1, correlation } = options;
    const names = varied.map(({ name }) => name);
    const correlate = correlation && gaussianCopula(correlation, names, place.at("design", "correlation"));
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

    const axes = varied.map((_, dimension) => replicatedAxis(generator, dimension, seed, size));
    return {
      size: size * replicates,
      resolved: { size, ...options },
      notes: generator.notes?.(size) ?? [],
      ...describeVaried(varied),
      fill(first, count, columns) {
        for (const [k, axis] of axes.entries()) axis(first, count, columns[k]);
        correlate?.(columns, count);
        for (const [k, { distribution }] of varied.entries()) distribution.toQuantiles(columns[k], count);
      },
    };
  };
}
