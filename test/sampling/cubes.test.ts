import { describe, expect, test } from "vitest";
import { type CubeGenerator, unitFromBits } from "../../src/sampling/cubes/cube.js";
import { axisKeys, hashWord, threefry } from "../../src/sampling/cubes/hash.js";
import { latinHypercube } from "../../src/sampling/cubes/latin-hypercube.js";
import { directionNumbers, sobol, writeDigits } from "../../src/sampling/cubes/sobol.js";
import reference from "./fixtures/reference.json" with { type: "json" };
import { mean } from "./helpers.js";

function coordinates(
  generator: CubeGenerator,
  dimension: number,
  seed: number,
  size: number,
  first = 0,
): number[] {
  const out = new Float64Array(size - first);
  generator.axis(dimension, seed, size)(first, out.length, out);
  return [...out];
}

const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed);

test.each([
  [
    [0, 0],
    [0, 0],
    [0x6b200159, 0x99ba4efe],
  ],
  [
    [-1, -1],
    [-1, -1],
    [0x1cb996fc, 0xbb002be7],
  ],
  [
    [0x13198a2e, 0x03707344],
    [0x243f6a88, 0x85a308d3],
    [0xc4923a9c, 0x483df7a0],
  ],
])("Threefry with key %j gives Random123's known answer", (key, [low, high], expected) => {
  const out = new Int32Array(2);
  threefry(Int32Array.from(key), low, high, out);
  expect(out).toEqual(Int32Array.from(expected));
});

test("no bits give a coordinate of 0 or 1", () => {
  expect([unitFromBits(0, 0), unitFromBits(-1, -1)]).toEqual([2 ** -53, 1 - 2 ** -53]);
});

describe("Sobol points", () => {
  test.each(reference.sobol)("match SciPy's before scrambling, at index $index", ({ index, digits }) => {
    const ours = reference.dimensions.map((dimension) => {
      const out = new Int32Array(5);
      writeDigits(directionNumbers(dimension), index - 4, 5, out);
      return out[4] >>> 0;
    });
    expect(ours).toEqual(digits);
  });

  test("are scrambled digit by digit, each by the coin of the digits before it", () => {
    const [dimension, seed, first, count] = [7, 12345, 2 ** 32 - 1501, 1501];
    const [found, points] = [new Float64Array(count), new Int32Array(count)];
    sobol.axis(dimension, seed, 2 ** 32)(first, count, found);
    writeDigits(directionNumbers(dimension), first, count, points);
    const keys = axisKeys(seed, dimension, 6);
    const coin = (point, level) => {
      const leading = (length) => Math.floor((point >>> 0) / 2 ** (32 - length));
      if (level < 12) return hashWord(2 ** level + leading(level), keys[5]) & 1;
      const depth = (level - 12) % 5;
      const coins = hashWord(leading(level - depth), keys[3 - (level - 12 - depth) / 5]);
      return (coins >>> (2 ** depth + (leading(level) % 2 ** depth))) & 1;
    };
    const wanted = Float64Array.from(points, (point) => {
      let digits = point;
      for (let level = 0; level < 32; level++) digits ^= coin(point, level) << (31 - level);
      return unitFromBits(digits, hashWord(point, keys[4]));
    });
    expect(found).toEqual(wanted);
  });

  test("put one point in every dyadic box of the first two dimensions", () => {
    const bits = 14;
    const [x, y] = [0, 1].map((dimension) => coordinates(sobol, dimension, 3, 2 ** bits));
    for (let xBits = 0; xBits <= bits; xBits++) {
      const box = (i: number) =>
        Math.floor(x[i] * 2 ** xBits) * 2 ** bits + Math.floor(y[i] * 2 ** (bits - xBits));
      expect(new Set(x.map((_, i) => box(i))).size).toBe(2 ** bits);
    }
  });

  test("stay stratified up to the last index and dimension", () => {
    const last = coordinates(sobol, 1023, 0, 2 ** 32, 2 ** 32 - 256);
    expect(new Set(last.map((x) => Math.floor(256 * x))).size).toBe(256);
  });

  // Nested scrambling jitters each stratum independently, so the error of the mean is normal with variance
  // 1 / (12 n³). A digital shift has a larger variance, and a matrix scramble a far larger fourth moment.
  test.each([64, 8192])("have the errors of nested scrambling at size %i", (size) => {
    const errors = seeds(400).map(
      (seed) => (mean(coordinates(sobol, 2, seed, size)) - 0.5) * Math.sqrt(12 * size ** 3),
    );
    expect(Math.abs(mean(errors.map((error) => error ** 2)) - 1)).toBeLessThan(0.25);
    expect(Math.abs(mean(errors.map((error) => error ** 4)) - 3)).toBeLessThan(1.5);
  });
});

describe("a Latin hypercube", () => {
  test.each([1, 2, 3, 100, 256, 257, 1000, 70_001])("of %i has one point in each stratum", (size) => {
    const strata = coordinates(latinHypercube, 1, 5, size).map((x) => Math.floor(x * size));
    expect(strata.sort((a, b) => a - b)).toEqual(seeds(size));
  });

  test("of the largest size keeps its last members apart and spread out", () => {
    const last = coordinates(latinHypercube, 0, 0, 2 ** 32, 2 ** 32 - 4000);
    expect(new Set(last.map((x) => Math.floor(x * 2 ** 32))).size).toBe(4000);
    expect(Math.abs(mean(last) - 0.5)).toBeLessThan(0.02);
  });

  test("takes every order of its strata equally often", () => {
    const counts = new Map<string, number>();
    for (const seed of seeds(2400)) {
      const order = coordinates(latinHypercube, 0, seed, 4)
        .map((x) => Math.floor(4 * x))
        .join();
      counts.set(order, (counts.get(order) ?? 0) + 1);
    }
    expect(counts.size).toBe(24);
    // The 99.9% point of χ² with 23 degrees of freedom.
    expect([...counts.values()].reduce((sum, count) => sum + (count - 100) ** 2 / 100, 0)).toBeLessThan(49.7);
  });

  test("correlates its axes no more than chance does", () => {
    const size = 1000;
    const squares = seeds(400).map((seed) => {
      const [x, y] = [0, 1].map((dimension) => coordinates(latinHypercube, dimension, seed, size));
      return (12 * mean(x.map((value, i) => (value - 0.5) * (y[i] - 0.5)))) ** 2;
    });
    // For independent permutations, the correlation has variance 1 / (n − 1).
    expect(Math.abs(mean(squares) * (size - 1) - 1)).toBeLessThan(0.25);
  });
});
