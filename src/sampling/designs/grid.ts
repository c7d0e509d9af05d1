import { type DesignInput, describeVaried, type Members, singleMember } from "./members.js";

/** Every combination of the lists' values, with the last parameter changing fastest. */
export function grid({ varied, size: requestedSize, place }: DesignInput): Members {
  if (varied.length === 0) return singleMember(requestedSize);

  const lists = varied.map(({ name, distribution }) => {
    if (distribution.list?.isWeighted)
      throw place
        .at("vary", name, "weights")
        .error(
          "A grid takes every value once, so it cannot honour weights.",
          "Remove them, or set design.type to sobol.",
        );
    if (distribution.list) return distribution.list;
    throw place
      .at("vary", name)
      .error(
        `A grid needs a list of values, but "${name}" has a distribution.`,
        "Give it values, linspace or logspace, or set design.type to sobol, latin-hypercube or random.",
      );
  });

  const lengths = lists.map(({ length }) => length);
  const size = product(lengths);
  const shape = lengths.join(" × ");
  if (size > Number.MAX_SAFE_INTEGER) {
    throw place
      .at("vary")
      .error(
        `A grid of ${shape} members is too large: the limit is ${Number.MAX_SAFE_INTEGER}.`,
        "Shorten the lists, or set design.type to sobol to draw from them.",
      );
  }
  if (requestedSize !== undefined && requestedSize !== size) {
    throw place
      .at("design", "size")
      .error(
        `The grid of these lists has ${size} members${lists.length > 1 ? ` (${shape})` : ""}, not ${requestedSize}.`,
        'Remove "size", or set design.type to sobol, latin-hypercube or random to draw from the lists.',
      );
  }

  const strides = lengths.map((_, axis) => product(lengths.slice(axis + 1)));
  return {
    size,
    notes: [],
    ...describeVaried(varied),
    fill(first, count, columns) {
      lists.forEach((list, axis) => {
        writeIndices(first, count, strides[axis], list.length, columns[axis]);
        list.lookUp(columns[axis], count);
      });
    },
  };
}

function product(factors: readonly number[]): number {
  return factors.reduce((total, factor) => total * factor, 1);
}

/** index = ⌊member / stride⌋ mod length, by counting instead of dividing. */
function writeIndices(first: number, count: number, stride: number, length: number, out: Float64Array): void {
  let repeats = first % stride;
  let index = ((first - repeats) / stride) % length;
  for (let i = 0; i < count; i++) {
    out[i] = index;
    if (++repeats === stride) {
      repeats = 0;
      if (++index === length) index = 0;
    }
  }
}
