export type Point3 = readonly [number, number, number];

export interface Pose {
  readonly t: number | null;
  /** The points of each line. One that has no value is NaN. */
  readonly lines: readonly (readonly Point3[])[];
}
