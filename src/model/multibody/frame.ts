// What joints and forces attach to: a body, a node of a rod, or the ground.

import { rotationMatrix, UNTURNED } from "../../problem/groups/quaternion.js";
import { cross, type Matrix, transform, transpose } from "../../problem/groups/spatial.js";
import type { Expr } from "../../symbolic/expr.js";
import { paired } from "../../symbolic/graph.js";
import { minus, plus, type Vector, zeros } from "../../symbolic/vector.js";
import type { Scope } from "../scope.js";
import { tidied } from "./reader.js";

export interface Pose {
  readonly orientation: Vector;
  readonly position: Vector;
}

export type Axes = "world" | "body";

/** What expressions may call a part's values, after its name and a dot. */
export type Values = Readonly<Record<string, () => Expr>>;

export const components = (prefix: string, vector: () => Vector, labels = "xyz"): Values =>
  Object.fromEntries([...labels].map((label, i) => [prefix + label, () => vector()[i]]));

export function publish(scope: Scope, name: string, values: Values): void {
  for (const [key, value] of Object.entries(values))
    scope.derive(`${name}.${key}`, `a value of ${name}`, value);
}

/** In a body's own axes: a disk about an axle, or without one a sphere. */
export interface Round {
  readonly centre: Vector;
  readonly radius: Expr;
  readonly axle?: Vector;
  /** The plane that it meets, in world axes. */
  readonly plane?: { readonly origin: Vector; readonly normal: Vector; readonly tangents: readonly Vector[] };
}

export class Frame {
  /** For its picture: its markers, and what it rolls on or touches with. */
  readonly points: Vector[] = [];
  readonly rounds: Round[] = [];
  readonly rotation: Matrix;
  private readonly drawnRotation: Matrix;
  private readonly forces = { world: zeros(3), body: zeros(3) };
  private readonly torques = { world: zeros(3), body: zeros(3) };

  constructor(
    readonly pose: Pose,
    /** The pose that the user gave, before assembly. */
    readonly drawn: Pose,
    /** The angular velocity, in body axes. */
    readonly spin: Vector,
    /** The velocity of the origin, in `speedAxes`. */
    readonly speed: Vector,
    readonly speedAxes: Axes,
  ) {
    this.rotation = rotationMatrix(pose.orientation);
    this.drawnRotation = rotationMatrix(drawn.orientation).map(tidied);
  }

  static fixed(pose: Pose = { orientation: UNTURNED, position: zeros(3) }): Frame {
    return new Frame(pose, pose, zeros(3), zeros(3), "world");
  }

  get isFixed(): boolean {
    return this.pose === this.drawn;
  }

  toWorld(direction: Vector): Vector {
    return transform(this.rotation, direction);
  }

  toBody(direction: Vector): Vector {
    return transform(transpose(this.rotation), direction);
  }

  /** Where a point of the body is. */
  locate(point: Vector): Vector {
    return plus(this.pose.position, this.toWorld(point));
  }

  /** In world axes, for a point of the body. */
  velocityOf(point: Vector = zeros(3)): Vector {
    const turning = cross(this.spin, point);
    return this.speedAxes === "body"
      ? this.toWorld(plus(this.speed, turning))
      : plus(this.speed, this.toWorld(turning));
  }

  drawnToWorld(direction: Vector): Vector {
    return tidied(transform(this.drawnRotation, direction));
  }

  drawnToBody(direction: Vector): Vector {
    return tidied(transform(transpose(this.drawnRotation), direction));
  }

  drawnLocation(point: Vector): Vector {
    return plus(this.drawn.position, this.drawnToWorld(point));
  }

  /** The point of the body that is drawn at a place in the world. */
  drawnPoint(location: Vector): Vector {
    return this.drawnToBody(minus(location, this.drawn.position));
  }

  /** Applies a force at a point of the body. */
  push(force: Vector, axes: Axes, point: Vector = zeros(3)): void {
    this.forces[axes] = plus(this.forces[axes], force);
    this.twist(cross(point, axes === "body" ? force : this.toBody(force)), "body");
  }

  twist(torque: Vector, axes: Axes): void {
    this.torques[axes] = plus(this.torques[axes], torque);
  }

  /** All that has been applied, as the generalised forces of `spin` and `speed`. */
  get load(): Vector {
    const { forces, torques } = this;
    return [
      ...plus(torques.body, this.toBody(torques.world)),
      ...(this.speedAxes === "body"
        ? plus(forces.body, this.toBody(forces.world))
        : plus(forces.world, this.toWorld(forces.body))),
    ];
  }

  /** R' = R skew(ω), entry by entry. */
  get rotationRates(): [Expr, Expr][] {
    return this.rotation.flatMap((row) => paired(row, cross(row, this.spin)));
  }

  get values(): Values {
    return {
      ...this.valuesAt(zeros(3)),
      ...components("q", () => this.pose.orientation, "wxyz"),
      ...components("w", () => this.spin),
      ...components("u", () => (this.speedAxes === "body" ? this.speed : this.toBody(this.speed))),
      ...Object.assign({}, ...this.rotation.map((row, i) => components(`r${i + 1}`, () => row, "123"))),
    };
  }

  valuesAt(point: Vector): Values {
    return { ...components("", () => this.locate(point)), ...components("v", () => this.velocityOf(point)) };
  }
}
