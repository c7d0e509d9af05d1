import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, Place } from "../../src/input/place.js";
import { createDistribution, type DistributionSpec } from "../../src/sampling/distributions/registry.js";
import reference from "./fixtures/reference.json" with { type: "json" };
import { columnsOf, designOf } from "./helpers.js";

function quantiles(spec: DistributionSpec, probabilities: readonly number[]): number[] {
  const column = Float64Array.from(probabilities);
  createDistribution(spec, new Place()).toQuantiles(column, column.length);
  return [...column];
}

const closeTo = (values: readonly number[]) => values.map((value) => expect.closeTo(value, 13));

describe("quantiles", () => {
  test.each<[DistributionSpec, number[], number[]]>([
    [{ uniform: [-1, 3] }, [0.25, 0.5], [0, 1]],
    [{ log_uniform: [0.01, 100] }, [0.25, 0.5, 0.75], [0.1, 1, 10]],
    [{ triangular: [1, 2, 5] }, [1 / 16, 1 / 4, 11 / 12], [1.5, 2, 4]],
    [{ triangular: [0, 0, 1] }, [0.75], [0.5]],
    [{ triangular: [0, 1, 1] }, [0.25], [0.5]],
    [{ lognormal: { mu: 1, sigma: 0.5 } }, [0.5, 0.8413447460685429], [Math.E, Math.exp(1.5)]],
    [{ values: [7, 3, 5, 3] }, [2 ** -53, 0.26, 0.74, 1 - 2 ** -53], [7, 3, 5, 3]],
  ])("of %j follow the closed form", (spec, probabilities, expected) => {
    expect(quantiles(spec, probabilities)).toEqual(closeTo(expected));
  });

  test.each(reference.normals)("of normal $normal match 100-digit arithmetic", (expected) => {
    const spread = expected.quantiles[5] - expected.quantiles[2];
    for (const [i, value] of quantiles({ normal: expected.normal }, reference.probabilities).entries()) {
      const exact = expected.quantiles[i];
      expect(Math.abs(value - exact)).toBeLessThan(2e-15 * (Math.abs(exact) + spread));
    }
  });

  test("are finite and within bounds for any arguments that are accepted", () => {
    const number = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: -50, max: 50 }),
    );
    const sorted = fc.tuple(number, number, number).map((three) => three.sort((x, y) => x - y));
    let accepted = 0;
    const property = fc.property(sorted, number, number, ([min, mode, max], mean, spread) => {
      const sd = Math.abs(spread) || 1;
      const cases: [DistributionSpec, number, number][] = [
        [{ uniform: [min, max] }, min, max],
        [{ log_uniform: [min, max] }, min, max],
        [{ triangular: [min, mode, max] }, min, max],
        [{ linspace: [max, min, 7] }, min, max],
        [{ logspace: [max, min, 7] }, min, max],
        [{ normal: { mean, sd, min, max } }, min, max],
        [{ normal: { mean, sd, min } }, min, Number.MAX_VALUE],
        [{ normal: { mean, sd, max } }, -Number.MAX_VALUE, max],
        [{ lognormal: { mu: mean, sigma: sd } }, Number.MIN_VALUE, Number.MAX_VALUE],
      ];
      for (const [spec, low, high] of cases) {
        try {
          const outside = quantiles(spec, reference.probabilities).filter((x) => !(x >= low && x <= high));
          expect(outside, JSON.stringify(spec)).toEqual([]);
          accepted++;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
    expect(accepted).toBeGreaterThan(5000);
  });
});

describe("ranges", () => {
  test.each([
    [{ linspace: [0, 1, 11] }, [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]],
    [{ linspace: [3, -3, 4] }, [3, 1, -1, -3]],
    [{ linspace: [2, 2, 1] }, [2]],
    [{ logspace: [1e-6, 100, 9] }, [1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.1, 1, 10, 100]],
    [{ logspace: [48, 3, 5] }, [48, 24, 12, 6, 3]],
    [{ logspace: [1, 2, 3] }, closeTo([1, Math.SQRT2, 2])],
  ])("%j gives the values one would type", async (x, expected) => {
    expect(columnsOf(await designOf({ x }))).toEqual([expected]);
  });

  test.each([
    ["linspace", 0.4],
    ["logspace", Math.sqrt(0.07)],
  ])("a %s too long to store ends exactly on its end values", async (kind, middle) => {
    const design = await designOf({ x: { [kind]: [0.1, 0.7, 2e12 + 1] } });
    const at = (member: number) => columnsOf(design, member, 1)[0][0];
    expect([at(0), at(1e12), at(2e12)]).toEqual([0.1, expect.closeTo(middle, 14), 0.7]);
  });
});

test("nominal values are medians, and extremes are bounds or 0.1% quantiles", async () => {
  const { nominal, extremes } = await designOf({
    a: { uniform: [1, 3] },
    b: { normal: { mean: 0, sd: 1 } },
    c: { normal: { mean: 0, sd: 1, min: 0 } },
    d: { values: [9, 1, 20, 4] },
    e: { linspace: [4, 1, 4] },
  });
  expect(nominal).toEqual(closeTo([2, 0, 0.6744897501960817, 4, 2]));
  expect(extremes.flat()).toEqual(
    closeTo([1, 3, -3.090232306167813, 3.090232306167813, 0, 3.2905267314919255, 1, 20, 1, 4]),
  );
});

test.each([
  [{}, /vary\.x: This parameter has no distribution/],
  [{ uniform: [0, 1], values: [1] }, /uniform and values at once/],
  [{ unifrom: [0, 1] }, /Did you mean "uniform"/],
  [{ uniform: [2, 1] }, /vary\.x\.uniform: The lower end, 2, is above/],
  [{ uniform: [1, 1] }, /nothing varies/],
  [{ uniform: [1] }, /has 1 entries/],
  [{ uniform: [0, Infinity] }, /uniform\[1\]/],
  [{ log_uniform: [-3, 3] }, /not their exponents/],
  [{ triangular: [0, 2, 1] }, /mode, 2, is not between/],
  [{ normal: { mean: 0, std: 1 } }, /Did you mean "sd"/],
  [{ normal: { mean: 0, sd: -1 } }, /normal\.sd: -1 is out of range/],
  [{ normal: { mean: 0, sd: 1, min: 2, max: 1 } }, /lower end/],
  [{ normal: { mean: 0, sd: 1e308 } }, /double precision/],
  [{ lognormal: { mu: 2000, sigma: 1 } }, /natural logarithm/],
  [{ values: [] }, /has 0 entries/],
  [{ linspace: [0, 1, 0.1] }, /linspace\[2\].*\n.*not a step/],
  [{ linspace: [0, 1, 1] }, /cannot be both 0 and 1/],
  [{ logspace: [0, 3, 4] }, /positive ends/],
])("%j is refused", async (x, message) => {
  await expect(designOf({ x })).rejects.toThrow(message);
});
