// Reads an inertia tensor, and tells a moment that is negative by rounding from one that is wrong.
import { EigenvalueDecomposition } from "ml-matrix";
import { rounded } from "../../input/wording.js";
import { type Matrix, symmetricMatrix } from "../../problem/groups/spatial.js";
import { abs, add, div, type Expr, gt, max, min, mul, select, ZERO } from "../../symbolic/expr.js";
import { evaluator } from "../../symbolic/graph.js";
import { dot, largest, sum, type Vector } from "../../symbolic/vector.js";
import type { Reader, Vectors } from "./reader.js";

/** Moments that are typed to six digits may miss an equality by this share of their sum. */
const SLACK = 1e-5;
/** The relative error of an entry with three digits. */
const THREE_DIGITS = 5e-3;

/**
 * What is left of a zero when m d² is added and taken away again in f64, as exporters do to shift an inertia.
 * The distance from the origin stands for d, or else one unit. The cap is for bodies as far out as a satellite.
 */
export function shiftResidue(mass: Expr, position: Vector): Expr {
  const squared = dot(position, position);
  return mul(max(mass, 0), select(gt(squared, 0), min(mul(1e-13, squared), 1e-6), 1e-16));
}

/** Moments within `residue` of zero cannot be told from it. */
export function readInertia(given: Vectors, residue: Expr, reader: Reader): Matrix {
  const rows = given.filter((row) => Array.isArray(row));
  if (given.length !== 3 || (rows.length > 0 && rows.filter((row) => row.length === 3).length !== 3))
    throw reader.error("This is not an inertia.", "Give three principal moments, or three rows of three.");
  const diagonal = given.map((row, i) =>
    Array.isArray(row) ? { text: row[i], at: reader.at(i, i) } : { text: row, at: reader.at(i) },
  );
  const written = diagonal.map(({ text, at }) => at.real(text));
  const slack = add(mul(SLACK, sum(written.map(abs))), residue);
  const entries = diagonal.map(({ at }, i) =>
    [0, 1, 2].map((j) => {
      if (i === j) return at.nonnegative(written[i], "moment of inertia", slack);
      return rows.length > 0 ? reader.at(i, j).real(rows[i][j]) : ZERO;
    }),
  );
  const nominal = entries.map((row) => row.map((entry) => reader.nominal(entry)));
  checkSymmetry(nominal, reader.nominal(slack), reader);
  const shortfall = negativePart(nominal, reader.nominal(slack), reader);
  if (!shortfall) return symmetricMatrix((i, j) => entries[i][j]);

  const size = largest(entries.flat());
  if (reader.context.samples.map(evaluator).every((value) => value(size) <= value(residue)))
    return symmetricMatrix(() => ZERO);
  // The correction grows with the tensor, where that is varied.
  const growth = div(size, reader.nominal(size));
  return symmetricMatrix((i, j) => add(entries[i][j], mul(shortfall[i][j], growth)));
}

function checkSymmetry(matrix: number[][], slack: number, reader: Reader): void {
  if (!matrix.flat().every(Number.isFinite))
    throw reader.error(
      `The inertia of ${reader.subject} is not finite.`,
      "Check it at the middle of `vary`.",
    );
  for (const [i, row] of matrix.entries()) {
    const j = row.findIndex((entry, k) => Math.abs(entry - matrix[k][i]) > slack);
    if (j >= 0) {
      throw reader
        .at(i, j)
        .error(
          `The inertia of ${reader.subject} is not symmetric.`,
          `Make this equal to inertia[${j}][${i}].`,
        );
    }
  }
}

const unrealBodies = (names: string): string =>
  `The principal moments of inertia of the bodies ${names} break the triangle inequality, which no real body does.`;

/** Checks the principal moments. If rounding made some negative, gives the matrix that raises them to zero. */
function negativePart(matrix: number[][], slack: number, reader: Reader): number[][] | undefined {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const principal = realEigenvalues
    .map((moment, k) => {
      // A change δ of the entries moves a moment by Σ δᵢⱼ uᵢ uⱼ, where u is its axis.
      const u = eigenvectorMatrix.getColumn(k);
      const terms = matrix.flatMap((row, i) => row.map((entry, j) => Math.abs(entry * u[i] * u[j])));
      return { moment, u, doubt: THREE_DIGITS * terms.reduce((a, b) => a + b) };
    })
    .sort((a, b) => a.moment - b.moment);
  const [least, middle, most] = principal.map(({ moment }) => moment);
  const negative = principal.filter(({ moment }) => moment < -8 * Number.EPSILON * most);
  const wrong = negative.find(({ moment, doubt }) => moment < -(slack + doubt));
  if (wrong) {
    throw reader.error(
      `The inertia of ${reader.subject} has a negative principal moment (${rounded(wrong.moment, 6)}).`,
      "Check the entries off the diagonal.",
    );
  }
  const doubt = negative.length > 0 ? principal.reduce((total, each) => total + each.doubt, 0) : 0;
  if (least + middle < most - slack - doubt) {
    reader.context.warn(
      `The principal moments of inertia of ${reader.subject} break the triangle inequality (${rounded(least, 6)} + ${rounded(middle, 6)} < ${rounded(most, 6)}), which no real body does.`,
      { name: reader.subject.replace(/^the body /, ""), wording: unrealBodies },
    );
  }
  if (negative.length === 0) return undefined;
  return matrix.map((row, i) =>
    row.map((_, j) => negative.reduce((total, { moment, u }) => total - moment * u[i] * u[j], 0)),
  );
}
