// Where each link is and how it moves, by recursion from the ground. Vectors are in the link's own axes unless they say otherwise.

import { compose, rotationMatrix, turnAbout, UNTURNED } from "../../../problem/groups/quaternion.js";
import type { Matrix } from "../../../problem/groups/spatial.js";
import { cross, IDENTITY, transform, transpose } from "../../../problem/groups/spatial.js";
import { add, cos, mul, neg, sin, square, sub, ZERO } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { plus, scaled, zeros } from "../../../symbolic/vector.js";
import type { Link } from "./links.js";
import type { Probes } from "./probes.js";

export const matrixProduct = (left: Matrix, right: Matrix): Matrix =>
  left.map((row) => transform(transpose(right), row));

export interface LinkMotion {
  /** Its rotation against its parent is the product of these. Applied one by one, their zeros fold away. */
  readonly turns: readonly Matrix[];
  /** Its origin, in its parent's frame. */
  readonly offset: Vector;
  readonly spin: Vector;
  /** Its pose and the velocity of its origin, in world axes. */
  readonly rotation: Matrix;
  readonly orientation: Vector;
  readonly origin: Vector;
  readonly velocity: Vector;
}

export interface LinkAcceleration {
  readonly angular: Vector;
  /** Of its origin. */
  readonly linear: Vector;
  /** U = [α]ₓ + [ω]ₓ². A point at r accelerates by U r more than the origin. */
  readonly tensor: Matrix;
}

export const toParent = ({ turns }: Pick<LinkMotion, "turns">, vector: Vector): Vector =>
  turns.reduceRight((turned, turn) => transform(turn, turned), vector);

const fromParent = ({ turns }: Pick<LinkMotion, "turns">, vector: Vector): Vector =>
  turns.reduce((turned, turn) => transform(transpose(turn), turned), vector);

/** The angular and linear parts of a link's own velocities or accelerations. */
export const twistOf = ({ kind, axis }: Link, values: Vector): { angular: Vector; linear: Vector } =>
  kind === "slide"
    ? { angular: zeros(3), linear: scaled(values[0], axis) }
    : { angular: kind === "turn" ? scaled(values[0], axis) : values, linear: zeros(3) };

const GROUND: LinkMotion = {
  turns: [],
  offset: zeros(3),
  spin: zeros(3),
  rotation: IDENTITY,
  orientation: UNTURNED,
  origin: zeros(3),
  velocity: zeros(3),
};

function ownTurn({ kind, axis, q }: Link): { matrix: Matrix; quaternion: Vector } {
  if (kind === "swivel") return { matrix: rotationMatrix(q), quaternion: q };
  if (kind === "slide") return { matrix: IDENTITY, quaternion: UNTURNED };
  const [c, s] = [cos(q[0]), sin(q[0])];
  return { matrix: [[c, neg(s), ZERO], [s, c, ZERO], axis], quaternion: turnAbout(axis, q[0]) };
}

function accelerationTensor([x, y, z]: Vector, [a, b, c]: Vector): Matrix {
  const [xx, yy, zz, xy, xz, yz] = [square(x), square(y), square(z), mul(x, y), mul(x, z), mul(y, z)];
  return [
    [neg(add(yy, zz)), sub(xy, c), add(xz, b)],
    [add(xy, c), neg(add(xx, zz)), sub(yz, a)],
    [sub(xz, b), add(yz, a), neg(add(xx, yy))],
  ];
}

export class Kinematics {
  private readonly motions = new Map<Link | undefined, LinkMotion>();

  constructor(
    readonly links: readonly Link[],
    probes: Probes,
  ) {
    for (const link of links) {
      const [parent, own, { angular, linear }] = [this.of(link.parent), ownTurn(link), twistOf(link, link.v)];
      const turns = [probes.matrix(link.mount.orientation), own.matrix];
      const offset = plus(
        link.mount.position,
        link.kind === "slide" ? scaled(link.q[0], link.axis) : zeros(3),
      );
      this.motions.set(link, {
        turns,
        offset,
        spin: plus(fromParent({ turns }, parent.spin), angular),
        rotation: turns.reduce(matrixProduct, parent.rotation),
        orientation: [parent.orientation, link.mount.orientation, own.quaternion].reduce(compose),
        origin: plus(parent.origin, transform(parent.rotation, offset)),
        velocity: plus(parent.velocity, transform(parent.rotation, plus(cross(parent.spin, offset), linear))),
      });
    }
  }

  of(link: Link | undefined): LinkMotion {
    return this.motions.get(link) ?? GROUND;
  }

  /** `own` gives each link's own accelerations, and `ground` is that of the ground. */
  accelerations(own: (link: Link) => Vector, ground: Vector): (link: Link | undefined) => LinkAcceleration {
    const found = new Map<Link | undefined, LinkAcceleration>();
    const still = { angular: zeros(3), linear: ground, tensor: accelerationTensor(zeros(3), zeros(3)) };
    const of = (link: Link | undefined): LinkAcceleration => found.get(link) ?? still;
    for (const link of this.links) {
      const [motion, parent, { spin }] = [this.of(link), of(link.parent), this.of(link.parent)];
      const [moving, gaining] = [twistOf(link, link.v), twistOf(link, own(link))];
      const angular = [
        fromParent(motion, parent.angular),
        cross(fromParent(motion, spin), moving.angular),
        gaining.angular,
      ].reduce(plus);
      const coriolis = cross(spin, scaled(2, moving.linear));
      const linear = [
        parent.linear,
        transform(parent.tensor, motion.offset),
        coriolis,
        gaining.linear,
      ].reduce(plus);
      found.set(link, {
        angular,
        linear: fromParent(motion, linear),
        tensor: accelerationTensor(motion.spin, angular),
      });
    }
    return of;
  }
}
