/** A method with a step or a tolerance. */
export interface Level {
  readonly method: string;
  readonly step: number | null;
  readonly tolerance: number | null;
}

export interface LevelLists {
  readonly methods: readonly string[];
  readonly steps?: readonly number[];
  readonly tolerances?: readonly number[];
  readonly exact?: Readonly<Record<string, unknown>>;
}

/** The `rtol` of the f64 solutions that levels are compared with. */
export const REFERENCE_TOLERANCE = 1e-13;

/** The levels of a convergence study, in the order of the `level` column: method by method. */
export function levelsOf({ methods, steps, tolerances = [] }: LevelLists): Level[] {
  return methods.flatMap((method): Level[] =>
    steps
      ? steps.map((step) => ({ method, step, tolerance: null }))
      : tolerances.map((tolerance) => ({ method, step: null, tolerance })),
  );
}
