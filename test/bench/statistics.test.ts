import { expect, test } from "vitest";
import { speedsOf } from "../../bench/harness/results.js";
import { geometricMean, median, rmsError } from "../../bench/harness/statistics.js";
import { entry } from "./entries.js";

test("the median of odd and even numbers of values", () => {
  expect(median([10, 9, 100, 2, 30])).toBe(10);
  expect(median([10, 9, 100, 2])).toBe(9.5);
});

test("the geometric mean", () => {
  expect(geometricMean([1, 3, 9, 27, 81])).toBeCloseTo(9, 12);
});

test("the RMS error covers all columns, and a failed or missing member makes it infinite", () => {
  const exact = [
    [1, 1],
    [2, 2],
  ];
  expect(
    rmsError(
      [
        [4, 1],
        [2, -2],
      ],
      exact,
    ),
  ).toBe(2.5);
  expect(
    rmsError(
      [
        [1, Number.NaN],
        [2, 2],
      ],
      exact,
    ),
  ).toBe(Infinity);
  expect(rmsError([[1, 1]], exact)).toBe(Infinity);
});

test("speeds pair the rounds, and allow for the sizes of the ensembles", () => {
  const compared = entry("a", "odeint", [1, 4], [2, 2]);
  compared.rival.members = 10;
  expect(speedsOf(compared)).toEqual([20, 5]);
});
