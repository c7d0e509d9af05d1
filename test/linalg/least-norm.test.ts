import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { filled, scattered } from "../../src/linalg/dense.js";
import { dampedLeastNorm } from "../../src/linalg/least-norm.js";
import { expectNear } from "../support/run.js";

test("sparse rows give the bits of dense factors, with a row that closes a loop and one of zeros", () => {
  const rows = filled(12).map((_, i) =>
    scattered(20, i).map((x, j) => (Math.abs(j - i) < 2 || (i === 9 && j === 0) ? x : 0)),
  );
  rows[5].fill(0);
  const [a, b] = [new Matrix(rows), scattered(12)];
  const normal = a.mmul(a.transpose()).add(Matrix.eye(12).mul(1e-3));
  const dense = a.transpose().mmul(new CholeskyDecomposition(normal).solve(Matrix.columnVector(b)));
  expect(dampedLeastNorm(rows, b, 1e-3)).toEqual(dense.to1DArray());
});

test("a chain of 2,000 differences is solved with a mean of zero", () => {
  const rows = filled(1999).map((_, i) => filled(2000, (j) => Number(j === i + 1) - Number(j === i)));
  expectNear(
    dampedLeastNorm(
      rows,
      filled(1999, () => 1),
      0,
    ),
    filled(2000, (j) => j - 999.5),
    1e-6,
  );
});
