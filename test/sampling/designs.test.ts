import { describe, expect, test } from "vitest";
import { columnsOf, designOf, mean, UNIT } from "./helpers.js";

const MIXED = { a: UNIT, b: { normal: { mean: 0, sd: 1, min: -1 } }, c: { values: [1, 2, 3] } };
const LISTS = { a: { values: [1, 2] }, b: { linspace: [10, 30, 3] } };

describe.each(["random", "latin-hypercube", "sobol"])("a %s design", (type) => {
  test("repeats with the same seed, and differs with another", async () => {
    const draw = async (seed: number) => columnsOf(await designOf({ a: UNIT }, { type, size: 64, seed }))[0];
    const first = await draw(0);
    expect(await draw(0)).toEqual(first);
    for (const seed of [1, 2 ** 32]) {
      expect((await draw(seed)).filter((value) => first.includes(value))).toEqual([]);
    }
  });

  test("gives the same members in any batches, in any order", async () => {
    const design = await designOf(MIXED, { type, size: 210 });
    const whole = columnsOf(design);
    for (let first = 203; first >= 0; first -= 7) {
      expect(columnsOf(design, first, 7)).toEqual(whole.map((column) => column.slice(first, first + 7)));
    }
  });

  test("is rebuilt from its stored form", async () => {
    const design = await designOf(MIXED, { type });
    expect(design.spec).toEqual({ type, size: 1024, seed: 0 });
    expect(columnsOf(await designOf(MIXED, design.spec))).toEqual(columnsOf(design));
  });

  test("fills a square evenly", async () => {
    const [x, y] = columnsOf(await designOf({ x: UNIT, y: UNIT }, { type, size: 25_600 }));
    const cells = new Array<number>(256).fill(0);
    for (const i of x.keys()) cells[16 * Math.floor(16 * x[i]) + Math.floor(16 * y[i])]++;
    // The 99.9% point of χ² with 255 degrees of freedom.
    expect(cells.reduce((sum, count) => sum + (count - 100) ** 2 / 100, 0)).toBeLessThan(330.5);
  });

  test("draws from a list with equal chances", async () => {
    const [drawn] = columnsOf(await designOf({ a: { values: [5, 6, 7] } }, { type, size: 30_000 }));
    for (const value of [5, 6, 7]) expect(mean(drawn.map((x) => Number(x === value)))).toBeCloseTo(1 / 3, 2);
  });

  test("has one member if nothing varies, and says so", async () => {
    expect(await designOf({}, { type, size: 8 })).toMatchObject({
      size: 1,
      notes: [expect.stringMatching(/not 8/)],
    });
  });
});

describe("a grid", () => {
  test("changes its last parameter fastest", async () => {
    const design = await designOf(LISTS);
    expect(columnsOf(design)).toEqual([
      [1, 1, 1, 2, 2, 2],
      [10, 20, 30, 10, 20, 30],
    ]);
    expect(columnsOf(await designOf(LISTS, design.spec), 2, 2)).toEqual([
      [1, 2],
      [30, 10],
    ]);
  });

  test("reaches members beyond 2³²", async () => {
    const digits = { linspace: [0, 99_999, 100_000] };
    const design = await designOf({ a: digits, b: digits, c: digits });
    expect(columnsOf(design, 12345_99999_99999, 2)).toEqual([
      [12345, 12346],
      [99999, 0],
      [99999, 0],
    ]);
  });
});

test("the default is a grid for lists, Sobol otherwise, and one member without vary", async () => {
  expect((await designOf(LISTS)).spec).toEqual({ type: "grid", size: 6, seed: 0 });
  expect((await designOf(MIXED)).spec).toEqual({ type: "sobol", size: 1024, seed: 0 });
  expect(await designOf({})).toMatchObject({ size: 1, names: [], notes: [] });
});

test("random members beyond 2³² are new, and the same in any batch", async () => {
  const design = await designOf({ a: UNIT }, { type: "random", size: 2 ** 40 });
  const [beyond] = columnsOf(design, 2 ** 32, 2);
  expect(columnsOf(design, 2 ** 32 - 2, 4)[0].slice(2)).toEqual(beyond);
  expect(beyond).not.toEqual(columnsOf(design, 0, 2)[0]);
});

test("a Sobol design of 1,000 notes that it is not a power of two", async () => {
  expect((await designOf(MIXED, { size: 1000 })).notes).toEqual([
    expect.stringMatching(/power of two.*512 or 1024/),
  ]);
  expect((await designOf(MIXED, { size: 1024 })).notes).toEqual([]);
});

test("a Sobol design of 2,048 begins with that of 1,024", async () => {
  const smaller = columnsOf(await designOf(MIXED, { size: 1024 }));
  expect(columnsOf(await designOf(MIXED, { size: 2048 }), 0, 1024)).toEqual(smaller);
});

test("a batch outside the design, or too long for its columns, is refused", async () => {
  const design = await designOf({ a: UNIT }, { size: 8 });
  expect(() => design.fill(6, 3, [new Float64Array(3)])).toThrow(RangeError);
  expect(() => design.fill(0, 3, [new Float64Array(2)])).toThrow(RangeError);
});

const many = (count: number, spec: unknown) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`p${i}`, spec]));

test.each([
  ["a distribution in a grid", MIXED, { type: "grid" }, /vary\.a: A grid needs a list/],
  ["a size that contradicts a grid", LISTS, { size: 100 }, /design\.size: .*6 members \(2 × 3\), not 100/],
  ["a grid too large to count", many(54, { values: [0, 1] }), {}, /too large/],
  ["too large a Sobol design", MIXED, { size: 2 ** 32 + 1 }, /design\.size: .*at most 4294967296/],
  ["too large a Latin hypercube", MIXED, { type: "latin-hypercube", size: 2 ** 33 }, /at most 4294967296/],
  ["too many Sobol dimensions", many(1025, UNIT), {}, /at most 1024 parameters/],
  ["a file for another design", MIXED, { type: "sobol", file: "runs.csv" }, /design\.file: .*reads no file/],
  ["a misspelt type", MIXED, { type: "latin_hypercube" }, /Did you mean "latin-hypercube"/],
  ["a size of zero", MIXED, { size: 0 }, /design\.size/],
  ["a fractional seed", MIXED, { seed: 0.5 }, /design\.seed/],
])("%s is refused", async (_, vary, design, message) => {
  await expect(designOf(vary, design)).rejects.toThrow(message);
});
