// A link's inertia, in the link's own axes.
import { EigenvalueDecomposition } from "ml-matrix";
import { rounded } from "../../input/wording.js";
import { largest, plus, product, type Rows, timesTransposed } from "../../linalg/dense.js";
import type { Notes } from "./notes.js";
import { matrixOf, withExactZeros } from "./pose.js";
import type { Inertial } from "./robot.js";
import { errorAt } from "./xml.js";

/** Times the mass: what subtracting m r² leaves of a zero, for r up to a few metres. */
const CANCELLED = 1e-15;
/** Times the largest entry: what printing a tensor to four digits may leave of a zero moment. */
const PRINTED = 1e-3;

const indefinite = (names: string): string =>
  `No body has a negative principal moment of inertia, so it is taken as zero in ${names}. Check the entries off the diagonal, or give \`inertia\` under \`bodies\`.`;

/** The nearest tensor with no negative principal moment, and the least moment of the one given. */
function semidefinite(tensor: Rows): { nearest: Rows; least: number } {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    tensor.map((row) => [...row]),
    { assumeSymmetric: true },
  );
  const nearest = realEigenvalues.reduce((rows: Rows, moment, k) => {
    const axis = eigenvectorMatrix.getColumn(k);
    return moment < 0 ? rows.map((row, i) => plus(row, axis, -moment * axis[i])) : rows;
  }, tensor);
  return { nearest, least: Math.min(...realEigenvalues) };
}

export function inertiaOf(name: string, { mass, inertia, origin }: Inertial, notes: Notes): Rows {
  const given = inertia.value.map((row) => row.map((x) => (Math.abs(x) <= CANCELLED * mass.value ? 0 : x)));
  const scale = largest(given.flat());
  const negative = given.findIndex((row, i) => row[i] < -PRINTED * scale);
  if (negative >= 0)
    throw errorAt(
      inertia,
      `The link "${name}" has a negative moment of inertia, i${"xyz"[negative].repeat(2)}="${given[negative][negative]}".`,
      "Make it zero or more, or give the link's `inertia` under the model's `bodies`.",
    );
  const { nearest, least } = semidefinite(given);
  if (least < -PRINTED * scale) notes.add(indefinite, inertia, `"${name}" (${rounded(least, 3)})`);

  // R I Rᵀ, with both halves the same
  const rotation = matrixOf(origin.orientation);
  const tensor = timesTransposed(product(rotation, nearest), rotation);
  const entry = (i: number, j: number): number => tensor[Math.min(i, j)][Math.max(i, j)];
  return [0, 1, 2].map((i) =>
    withExactZeros(
      [0, 1, 2].map((j) => entry(i, j)),
      scale,
    ),
  );
}
