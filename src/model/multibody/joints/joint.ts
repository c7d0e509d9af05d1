import type { Restraint } from "../../../problem/restraint.js";
import type { Expr } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import type { Attachment, Pair } from "../attachment.js";
import type { Values } from "../frame.js";
import { family } from "../variant.js";

/** One scalar constraint. */
export interface Row {
  readonly label: string;
  readonly residual: Expr;
  /** A drive gives way to the other rows if it is redundant. A velocity row has no position form. */
  readonly role?: "drive" | "velocity";
  /** The rate of the residual is force · v + moment · ω in the second body's motion at the joint. World axes. */
  readonly force?: () => Vector;
  readonly moment?: () => Vector;
  /** What expressions call the multiplier, and its sign there. */
  readonly exposed?: readonly [string, 1 | -1];
}

/** A freedom of a joint: an angle or an offset. */
export interface Coordinate {
  readonly value: Expr;
  readonly rate: Expr;
  /** In world axes. */
  axis(): Vector;
  /** Adds a torque or force that does work on it. */
  apply(effort: Expr): void;
  /** The sum of those so far. */
  applied(): Expr;
  /** Puts an effort on the two bodies, for a form in which this is no coordinate of the problem. */
  exert(effort: Expr): void;
}

/** Its value is a symbol, since the pose alone does not tell how many turns were made. */
export interface Angle extends Coordinate {
  readonly sine: Expr;
  readonly cosine: Expr;
}

/** One way in which the second body of a joint can move against the first. */
export interface Freedom {
  readonly kind: "slide" | "turn";
  readonly label: string;
  /** In the first body's axes, as the freedoms before it have carried them. */
  readonly axis: Vector;
  /** How far it has moved, in terms of the two bodies' poses. */
  readonly value: Expr;
  /** Present if expressions and forces can name it. */
  readonly coordinate?: Coordinate;
}

/** A joint as a motion: the second body goes through each freedom in turn, about its point. */
export interface LowerPair {
  readonly points: Pair;
  /** The second body's orientation in the first's axes, where every freedom is at zero. */
  readonly relative: Vector;
  readonly freedoms: readonly Freedom[];
  /** After those, it may turn in any way. */
  readonly swivels: boolean;
}

/** What a joint says of its angle or its offset. */
export interface Settings {
  /** As in "hinge.angle". */
  readonly name: string;
  readonly which: "angle" | "offset";
  readonly coordinate: Coordinate;
  /** Its value in the drawn pose. */
  readonly drawn: Expr;
  /** What assembly holds it at. */
  readonly start: Expr | undefined;
  readonly startRate: Expr | undefined;
  /** The key of that rate, as in "joints.hinge.start.rate". */
  readonly rateKey: string;
  /** Some member would have started beyond a stop. */
  readonly startsBeyond: boolean;
  readonly hasStops: boolean;
  readonly drive: Row | undefined;
  /** These three read their expressions, so every name must be known by then. */
  damping(): Expr;
  restraint(): Omit<Restraint, "gradient" | "curvature"> | undefined;
  /** What its stops, friction and damping exert together. */
  effort(): Expr;
  readonly values: Values;
}

export interface Joint {
  readonly rows: readonly Row[];
  /** Absent if it can only be a constraint. */
  readonly pair?: LowerPair;
  readonly settings?: readonly Settings[];
  readonly angle?: Angle;
  readonly offset?: Coordinate;
  readonly values?: Values;
}

export interface JointContext {
  readonly name: string;
  readonly ends: Attachment;
  /** A driven joint starts at its drive's value, as it would with a `start`. */
  readonly startsAtDrive: boolean;
}

export const { define: jointType, registry: jointRegistry } = family<JointContext, Joint>();
