// What poses.arrow holds: the points of the report's picture.
import type { LineKind } from "../problem/line-kind.js";

/** The key `drawing` of run.json. */
export interface DrawingKey {
  /** By the `line` of poses.arrow. */
  readonly lines: readonly { readonly kind: LineKind; readonly name: string }[];
  /** The direction that is shown upwards. */
  readonly up: readonly number[];
  /** The constraints that assembly could not meet. The rows with a null `t` are then the pose that was given. */
  readonly unmet?: readonly string[];
}

/** `member` is null for the nominal one. */
export type PosePoint = {
  readonly member: number | null;
  readonly t: number | null;
  readonly line: number;
} & Readonly<Record<"x" | "y" | "z", number | null>>;

export const POSE_COLUMNS = {
  member: "integer",
  t: "real",
  line: "integer",
  x: "real",
  y: "real",
  z: "real",
} as const;
