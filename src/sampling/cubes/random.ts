import { type CubeGenerator, unitFromBits } from "./cube.js";
import { axisKeys, threefry } from "./hash.js";

/** Independent uniform points: each coordinate is the member's index, enciphered with its axis's key. */
export const random: CubeGenerator = {
  title: "random",
  maxSize: Number.MAX_SAFE_INTEGER,
  maxDimensions: Infinity,
  axis(dimension, seed) {
    const key = axisKeys(seed, dimension, 2);
    const bits = new Int32Array(2);
    return (first, count, out) => {
      let low = first | 0;
      let high = Math.floor(first / 2 ** 32) | 0;
      for (let i = 0; i < count; i++) {
        threefry(key, low, high, bits);
        out[i] = unitFromBits(bits[0], bits[1]);
        low = (low + 1) | 0;
        if (low === 0) high++;
      }
    };
  },
};
