import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";

/** What a collocation method needs, all of which follows from its nodes. Z are the stages' offsets. */
export interface CollocationScheme {
  readonly nodes: readonly number[];
  /** From Z to the coefficients of θ, θ², … in the collocation polynomial. */
  readonly powers: number[][];
  /** A⁻¹: from Z to h times the stages' slopes. */
  readonly slopes: number[][];
  /** T and T⁻¹, which split the Newton system into one for each real eigenvalue of A⁻¹ and each complex pair. */
  readonly toStages: number[][];
  readonly toBlocks: number[][];
  /** Each takes one column of T, or two if it is complex. */
  readonly blocks: readonly { readonly column: number; readonly real: number; readonly imaginary: number }[];
}

export function collocationScheme(nodes: readonly number[]): CollocationScheme {
  const powers = inverse(new Matrix(nodes.map((c) => nodes.map((_, k) => c ** (k + 1)))));
  const slopes = new Matrix(nodes.map((c) => nodes.map((_, k) => (k + 1) * c ** k))).mmul(powers);
  const { eigenvectorMatrix, realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(slopes);
  return {
    nodes,
    powers: powers.to2DArray(),
    slopes: slopes.to2DArray(),
    toStages: eigenvectorMatrix.to2DArray(),
    toBlocks: inverse(eigenvectorMatrix).to2DArray(),
    // The block [α β; −β α] acts on w₁ + i w₂ as α − iβ.
    blocks: realEigenvalues.flatMap((real, column) =>
      imaginaryEigenvalues[column] < 0 ? [] : { column, real, imaginary: -imaginaryEigenvalues[column] },
    ),
  };
}
