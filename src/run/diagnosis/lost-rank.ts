// Which rows or columns of a problem's matrices become dependent where a member fails.
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { inWords } from "../../input/wording.js";
import { filled, largest, type Rows, transposed } from "../../linalg/dense.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import type { Problem } from "../../problem/problem.js";
import { partsOf } from "../../problem/strangeness-free.js";
import { jacobianOf } from "../../symbolic/jacobian.js";
import type { Sparse } from "../../symbolic/linalg/sparse.js";
import { asCode, rounded } from "../wording.js";
import { type Approach, type Moment, vanishes } from "./approach.js";
import type { Cause } from "./failure.js";

/** A scaled matrix has lost rank if a singular value is this small; that of the constraints enters squared. */
const [SINGULAR, SINGULAR_IF_SQUARED] = [1e-12, 1e-6];
/** A row takes part in a dependence from this share of the largest weight on. */
const TAKES_PART = 0.02;
/** Beyond this, the decompositions would take seconds. */
const MOST_COLUMNS = 300;

export const numbersOf = (matrix: Sparse, columns: number, at: Moment): number[][] =>
  matrix.map((row) =>
    filled(columns, (j) => {
      const entry = row.get(j);
      return entry ? at(entry) : 0;
    }),
  );

/** The smallest singular value of a matrix that is no taller than wide, and the weights of the rows that give it. */
function weakest(rows: Rows): { size: number; weights: number[] } {
  if (!rows.flat().every(Number.isFinite)) return { size: Number.NaN, weights: [] };
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(new Matrix(transposed(rows)), {
    computeLeftSingularVectors: false,
  });
  return { size: diagonal[rows.length - 1], weights: rightSingularVectors.getColumn(rows.length - 1) };
}

/** The rows that become dependent, if any do. */
function dependentRows(approach: Approach, rowsAt: (at: Moment) => Rows, limit: number): number[] {
  const { size, weights } = weakest(rowsAt(approach.last));
  if (!(size < limit || vanishes(approach, (at) => weakest(rowsAt(at)).size))) return [];
  return [...weights.keys()].filter((i) => Math.abs(weights[i]) >= TAKES_PART * largest(weights));
}

/** Each entry's largest size on the way. Scales come from it, so that a row which vanishes is seen to. */
function envelope({ before, last }: Approach, rowsAt: (at: Moment) => Rows): Rows {
  const all = [...before.slice(0, 2), last].map(rowsAt);
  return all[0].map((row, i) => row.map((_, j) => largest(all.map((rows) => rows[i][j]))));
}

/** The matrix with its columns multiplied by the weights, and its rows then scaled to a largest entry of 1. */
function scaledBy(weights: readonly number[], matrix: Sparse, approach: Approach): (at: Moment) => Rows {
  const weighted = (at: Moment): Rows =>
    numbersOf(matrix, weights.length, at).map((row) => row.map((x, j) => x * weights[j]));
  const sizes = envelope(approach, weighted).map((row) => largest(row) || 1);
  return (at) => weighted(at).map((row, i) => row.map((x) => x / sizes[i]));
}

export const quoted = (names: readonly string[]): string => inWords(names.map((name) => `"${name}"`));

/** A joint's rows are named joint.row. */
export const ownersOf = (rowNames: readonly string[]): string[] => [
  ...new Set(rowNames.map((name) => name.split(".")[0])),
];

function inMechanism(problem: MechanicalProblem, approach: Approach): Cause | undefined {
  const { mass, jacobian, rowNames, layout, state } = problem;
  const names = layout.split(state).v.map(({ name }) => asCode(name.replace(/_dot$/, "")));
  const massAt = (at: Moment): Rows => numbersOf(mass, names.length, at);
  const own = massAt(approach.last).map((row, i) => row[i]);
  const negative = own.findIndex((entry) => entry < 0);
  if (negative >= 0 && approach.before.length === 0)
    return {
      fact: `the mass of ${names[negative]} is ${rounded(own[negative])}`,
      remedy: "Keep it positive.",
    };

  // With columns over √mass, units do not matter.
  const masses = envelope(approach, massAt).map((row, i) => row[i]);
  const mobility = masses.map((entry) => (entry || largest(masses) || 1) ** -0.5);
  const rowsAt = scaledBy(mobility, jacobian, approach);
  const dependent =
    jacobian.length > 0 && jacobian.length <= names.length
      ? dependentRows(approach, rowsAt, SINGULAR_IF_SQUARED)
      : [];
  if (dependent.length > 0) {
    const owners = ownersOf(dependent.map((i) => rowNames[i]));
    const how =
      dependent.length > 1
        ? `the constraints ${rowNames[dependent[0]].includes(".") ? "of " : ""}${quoted(owners)} become dependent`
        : `the gradient of the constraint ${quoted([rowNames[dependent[0]]])} vanishes`;
    return {
      fact: `the pose is singular: ${how}`,
      remedy:
        "Change the dimensions, the start or the drive so that the motion avoids this pose, or end the run before with stop_when.",
    };
  }

  // A direction d with M d = 0 and B d = 0 is a dependence among the rows of [M Bᵀ].
  const stacked = (at: Moment): Rows => {
    const rows = rowsAt(at);
    return massAt(at).map((row, i) => [
      ...row.map((x, j) => x * mobility[i] * mobility[j]),
      ...rows.map((constraint) => constraint[i]),
    ]);
  };
  const massless = dependentRows(approach, stacked, SINGULAR).map((j) => names[j]);
  if (massless.length === 0) return undefined;
  return {
    fact: `a motion of ${inWords(massless)} has no mass, and no constraint holds it`,
    remedy: "Give it mass or inertia, constrain it, or choose coordinates that are regular there.",
  };
}

/** The names of those rows of a square matrix that become dependent. Rows beyond the names are not told of. */
function inSquare(matrix: Sparse, rowNames: readonly string[], approach: Approach): Cause | undefined {
  const sizes = envelope(
    approach,
    scaledBy(
      matrix.map(() => 1),
      matrix,
      approach,
    ),
  );
  const weights = transposed(sizes).map((column) => 1 / (largest(column) || 1));
  const dependent = dependentRows(approach, scaledBy(weights, matrix, approach), SINGULAR);
  const names = dependent.flatMap((i) => rowNames[i] ?? []);
  if (names.length === 0) return undefined;
  const subject = names.length > 1 ? `constraints ${quoted(names)} do` : `constraint ${quoted(names)} does`;
  return {
    fact: `the Jacobian of the constraints is singular: the ${subject} not determine the algebraic variables`,
    remedy:
      approach.before.length > 0
        ? "If the solution should jump there, model what carries it across as a state; or end the run before with stop_when."
        : "Start from other values, or keep the parameters away from these.",
  };
}

export function lostRank(problem: Problem, approach: Approach): Cause | undefined {
  if (problem.form === "mechanical")
    return problem.mass.length > MOST_COLUMNS ? undefined : inMechanism(problem, approach);
  if (problem.rowNames.length > MOST_COLUMNS) return undefined;
  if (problem.form === "dae") return inSquare(problem.coupling, problem.rowNames, approach);
  if (problem.form !== "strangeness-free") return undefined;
  const { x } = partsOf(problem, problem.state);
  return inSquare([...jacobianOf(problem.constraints, x), ...problem.leading], problem.rowNames, approach);
}
