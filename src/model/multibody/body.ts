// A frame that moves, with its unknowns and its inertia. Rigid bodies and the nodes of rods are both this.

import { rotationMatrix } from "../../problem/groups/quaternion.js";
import { rotations } from "../../problem/groups/rotations.js";
import { screws } from "../../problem/groups/screws.js";
import { cross, type Matrix, transform, transpose } from "../../problem/groups/spatial.js";
import { euclidean, product, type Space } from "../../problem/space.js";
import { add, type Expr, isZero, mul, neg, sub } from "../../symbolic/expr.js";
import { dot, minus, plus, scaled, type Vector, zeros } from "../../symbolic/vector.js";
import type { Level, Scope } from "../scope.js";
import { components, Frame, type Pose, type Values } from "./frame.js";
import { tidied } from "./reader.js";

export const GROUPS = ["direct", "semidirect"] as const;
export type Group = (typeof GROUPS)[number];

const SPACES: Readonly<Record<Group, Space>> = {
  direct: product([rotations, euclidean(3)]),
  semidirect: screws,
};

export interface BodyData extends Pose {
  readonly mass: Expr;
  /** About the centre of mass, in body axes. */
  readonly inertia: Matrix;
  /** In world axes. */
  readonly velocity: Vector;
  /** In body axes. */
  readonly angularVelocity: Vector;
}

export type BodyStart = Omit<BodyData, "mass" | "inertia">;

export class Body {
  readonly space: Space;
  readonly frame: Frame;
  /** The quaternion and the position; the angular velocity and the velocity; the rates of those. */
  readonly q: Vector;
  readonly v: Vector;
  readonly accelerations: Vector;

  constructor(
    readonly name: string,
    readonly data: BodyData,
    readonly group: Group,
    scope: Scope,
  ) {
    const unknowns = (labels: string, level: Level, suffix = ""): Vector =>
      labels.split(" ").map((label) => scope.unknown(`${name}.${label}${suffix}`, level));
    const velocities = group === "direct" ? "wx wy wz vx vy vz" : "wx wy wz ux uy uz";
    this.space = SPACES[group];
    this.q = unknowns("qw qx qy qz x y z", "positions");
    this.v = unknowns(velocities, "velocities");
    this.accelerations = unknowns(velocities, "solution", "_dot");
    this.frame = new Frame(
      { orientation: this.q.slice(0, 4), position: this.q.slice(4) },
      data,
      this.v.slice(0, 3),
      this.v.slice(3),
      group === "direct" ? "world" : "body",
    );
  }

  stateAt({ orientation, position, velocity, angularVelocity }: BodyStart): { q: Vector; v: Vector } {
    const speed =
      this.group === "direct"
        ? velocity
        : tidied(transform(transpose(rotationMatrix(orientation).map(tidied)), velocity));
    return { q: [...orientation, ...position], v: [...angularVelocity, ...speed] };
  }

  /** The 6×6 block of the mass matrix. */
  get massBlock(): Matrix {
    const { inertia, mass } = this.data;
    return [...inertia.map((row) => [...row, ...zeros(3)]), ...[3, 4, 5].map((i) => zeros(6).with(i, mass))];
  }

  /** The applied loads, less ω × Jω and, in body axes, m ω × u. */
  get force(): Vector {
    const { inertia, mass } = this.data;
    const { spin, speed } = this.frame;
    // Euler's form is shorter, and shows the zero for an axis of symmetry.
    const principal = inertia.every((row, i) => row.every((entry, j) => i === j || isZero(entry)));
    const euler = (j: number, k: number): Expr =>
      mul(sub(inertia[k][k], inertia[j][j]), mul(spin[j], spin[k]));
    return minus(this.frame.load, [
      ...(principal ? [euler(1, 2), euler(2, 0), euler(0, 1)] : cross(spin, transform(inertia, spin))),
      ...(this.group === "direct" ? zeros(3) : scaled(mass, cross(spin, speed))),
    ]);
  }

  get kineticEnergy(): Expr {
    const { spin, speed } = this.frame;
    return mul(
      0.5,
      add(dot(spin, transform(this.data.inertia, spin)), mul(this.data.mass, dot(speed, speed))),
    );
  }

  potentialEnergy(gravity: Vector): Expr {
    return neg(mul(this.data.mass, dot(gravity, this.frame.pose.position)));
  }

  get values(): Values {
    const { frame, accelerations } = this;
    const linear = accelerations.slice(3);
    return {
      ...frame.values,
      ...components("a", () =>
        this.group === "direct" ? linear : frame.toWorld(plus(linear, cross(frame.spin, frame.speed))),
      ),
      ...Object.fromEntries([..."xyz"].map((label, i) => [`w${label}_dot`, () => accelerations[i]])),
    };
  }
}
