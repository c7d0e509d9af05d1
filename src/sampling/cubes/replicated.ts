import type { Axis, CubeGenerator } from "./cube.js";
import { axisKeys } from "./hash.js";

/** Dimensions count from 0, so the keys of negative ones are free to serve as seeds. */
function seedOf(seed: number, replicate: number): number {
  if (replicate === 0) return seed;
  const [high, low] = axisKeys(seed, -replicate, 2);
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** Independent copies of a design of `size` points, end to end. The first is the design itself. */
export function replicatedAxis(
  generator: CubeGenerator,
  dimension: number,
  seed: number,
  size: number,
): Axis {
  let current = 0;
  let axis = generator.axis(dimension, seed, size);
  return (first, count, out) => {
    for (let done = 0; done < count; ) {
      const within = (first + done) % size;
      const replicate = (first + done - within) / size;
      if (replicate !== current) axis = generator.axis(dimension, seedOf(seed, replicate), size);
      current = replicate;
      const length = Math.min(count - done, size - within);
      axis(within, length, out.subarray(done));
      done += length;
    }
  };
}
