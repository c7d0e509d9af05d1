/** The coefficients of an explicit Runge-Kutta method. */
export interface Tableau {
  readonly order: number;
  /** Rows 2 to s. The nodes c are their sums. */
  readonly a: readonly (readonly number[])[];
  readonly b: readonly number[];
  /** b minus the embedded weights; one longer than b, for the slope at the end of the step. */
  readonly error?: readonly number[];
  /** Weights, as long as `error`, of the quartic term in the dense output. */
  readonly quartic?: readonly number[];
  /** An estimate of lower order, whose ratio to `error` shows how much smaller the true error is. */
  readonly coarseError?: readonly number[];
  /** Further stages after the end's, and the weights of a dense output over all stages. */
  readonly extension?: Readonly<Record<"a" | "d", readonly (readonly number[])[]>>;
  /** The h|λ| from which stability rather than accuracy sets the step, if that is not the usual one. */
  readonly stiffFrom?: number;
}

export const total = (row: readonly number[]): number => row.reduce((sum, x) => sum + x, 0);

/** A row's node. A sum within rounding of 1 is 1, so that a stage does not overshoot a breakpoint. */
export const nodeOf = (row: readonly number[]): number => (Math.abs(total(row) - 1) < 1e-13 ? 1 : total(row));

export function tableau<T extends Tableau>(given: T): T {
  const shaped = [...given.a, given.b].every((row, i) => row.length === i + 1);
  if (!shaped || nodeOf(given.b) !== 1) throw new Error("A tableau is triangular, and its weights sum to 1.");
  return given;
}
