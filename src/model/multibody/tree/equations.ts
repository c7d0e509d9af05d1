// The equations of a tree in joint coordinates: its mass matrix by composite rigid bodies, and its forces by the recursion of
// Newton and Euler (Featherstone, Rigid Body Dynamics Algorithms, 2008, chapters 5 and 6).

import type { Matrix } from "../../../problem/groups/spatial.js";
import { cross, IDENTITY, transform, transpose } from "../../../problem/groups/spatial.js";
import type { Expr } from "../../../symbolic/expr.js";
import { abs, add, mul, neg, ONE, ZERO } from "../../../symbolic/expr.js";
import type { Sparse } from "../../../symbolic/linalg/sparse.js";
import { sparseRow } from "../../../symbolic/linalg/sparse.js";
import type { Vector } from "../../../symbolic/vector.js";
import { dot, plus, scaled, sum, zeros } from "../../../symbolic/vector.js";
import type { Body } from "../body.js";
import type { Inertia, Wrench } from "./inertia.js";
import {
  centralInertia,
  inertialWrench,
  inertiaSum,
  movedInertia,
  NO_INERTIA,
  shiftedWrench,
  splitAtAxis,
  wrenchSum,
} from "./inertia.js";
import type { Kinematics, LinkAcceleration, LinkMotion } from "./kinematics.js";
import { toParent, twistOf } from "./kinematics.js";
import type { Link, Links, Placement } from "./links.js";
import type { Probes } from "./probes.js";

const inParent = (motion: LinkMotion, { force, torque }: Wrench): Wrench =>
  shiftedWrench({ force: toParent(motion, force), torque: toParent(motion, torque) }, motion.offset);

/** The work that a wrench does for a unit of each of a link's velocities. */
const efforts = ({ kind, axis }: Link, { force, torque }: Wrench): Vector =>
  kind === "swivel" ? torque : [dot(axis, kind === "turn" ? torque : force)];

const skew = (spin: Vector): Matrix => transpose(IDENTITY.map((axis) => cross(spin, axis)));

/** Passes something from the leaves to the ground. Gives each link's own, with all that reached it. */
function gathered<T>(
  links: readonly Link[],
  own: (link: Link) => T,
  join: (parent: T, child: T, link: Link) => T,
): (link: Link) => T {
  const totals = new Map(links.map((link) => [link, own(link)]));
  const of = (link: Link): T => totals.get(link) as T;
  for (const link of links.toReversed())
    if (link.parent) totals.set(link.parent, join(of(link.parent), of(link), link));
  return of;
}

export class TreeEquations {
  private readonly inertiaOf: (link: Link) => Inertia;
  private readonly bodies = new Map<Link | undefined, Body[]>();

  /** `steadying` gives a body's stand-in moments for spins that have no inertia. They resist a change of spin, and nothing else. */
  constructor(
    private readonly tree: Links,
    private readonly kinematics: Kinematics,
    private readonly probes: Probes,
    private readonly steadying: (body: Body) => Vector,
  ) {
    for (const [body, { link }] of tree.placements)
      this.bodies.set(link, [...(this.bodies.get(link) ?? []), body]);
    const whole = gathered(
      tree.links,
      (link) => this.sumOver(link, ({ data }) => centralInertia(data.mass, data.inertia)),
      (parent, child, link) => {
        const { turns, offset } = kinematics.of(link);
        return link.kind === "turn"
          ? inertiaSum(parent, movedInertia(splitAtAxis(child).onAxis, turns.slice(0, 1), offset))
          : parent;
      },
    );
    this.inertiaOf = (link) => (link.kind === "turn" ? splitAtAxis(whole(link)).rest : whole(link));
  }

  private sumOver(link: Link, inertia: (body: Body) => Inertia): Inertia {
    return (this.bodies.get(link) ?? [])
      .map((body) => {
        const { orientation, position } = this.tree.placements.get(body) as Placement;
        return movedInertia(inertia(body), [this.probes.matrix(orientation)], position);
      })
      .reduce(inertiaSum, NO_INERTIA);
  }

  private steadyingOf(link: Link): Inertia {
    return this.sumOver(link, (body) =>
      centralInertia(
        ZERO,
        IDENTITY.map((row, i) => scaled(this.steadying(body)[i], row)),
      ),
    );
  }

  get mass(): Sparse {
    const { kinematics } = this;
    const { links } = this.tree;
    const composite = gathered(
      links,
      (link) => inertiaSum(this.inertiaOf(link), this.steadyingOf(link)),
      (parent, child, link) =>
        inertiaSum(parent, movedInertia(child, kinematics.of(link).turns, kinematics.of(link).offset)),
    );
    const index = new Map(links.flatMap(({ v }) => v).map((rate, i) => [rate, i]));
    const matrix = [...index].map(() => new Map<number, Expr>());
    for (const link of links) {
      for (const rate of link.v) {
        const i = index.get(rate) as number;
        const { angular, linear } = twistOf(
          link,
          link.v.map((other) => (other === rate ? ONE : ZERO)),
        );
        let wrench = inertialWrench(composite(link), linear, skew(angular));
        for (let up: Link | undefined = link; up; up = up.parent) {
          for (const [k, entry] of efforts(up, wrench).entries()) {
            const j = index.get(up.v[k]) as number;
            if (j > i) continue;
            matrix[i].set(j, entry);
            matrix[j].set(i, entry);
          }
          wrench = inParent(kinematics.of(up), wrench);
        }
      }
    }
    return matrix.map(sparseRow);
  }

  /** `loadOn` gives a body's torque in its own axes, then its force in world axes. Gravity is the ground accelerating upwards. */
  force(coasting: (link: Link) => LinkAcceleration, loadOn: (body: Body) => Vector): Vector {
    const { kinematics, tree, probes } = this;
    const own = (link: Link): Wrench => {
      const { angular, linear, tensor } = coasting(link);
      const loads = (this.bodies.get(link) ?? []).map((body) => {
        const { orientation, position } = tree.placements.get(body) as Placement;
        const opposed = loadOn(body).map(neg);
        const force = transform(transpose(kinematics.of(link).rotation), opposed.slice(3));
        return shiftedWrench(
          { force, torque: transform(probes.matrix(orientation), opposed.slice(0, 3)) },
          position,
        );
      });
      return [
        inertialWrench(this.inertiaOf(link), linear, tensor),
        inertialWrench(this.steadyingOf(link), linear, skew(angular)),
        ...loads,
      ].reduce(wrenchSum);
    };
    const needed = gathered(tree.links, own, (parent, child, link) =>
      wrenchSum(parent, inParent(kinematics.of(link), child)),
    );
    return tree.links.flatMap((link) => efforts(link, needed(link)).map(neg));
  }

  /** Bounds on the terms that weights and loads add to each force, from the longest arms that they can have. */
  loadSizes(gravity: Vector, loadOn: (body: Body) => Vector): Vector {
    const { kinematics, tree } = this;
    const size = (vector: Vector): Expr => sum(vector.map(abs));
    const own = (link: Link): Vector =>
      (this.bodies.get(link) ?? [])
        .map((body) => {
          const force = add(mul(body.data.mass, size(gravity)), size(loadOn(body).slice(3)));
          const arm = size(tree.placements.get(body)?.position ?? []);
          return [force, add(mul(arm, force), size(loadOn(body).slice(0, 3)))];
        })
        .reduce(plus, zeros(2));
    const total = gathered(tree.links, own, (parent, [force, torque], link) =>
      plus(parent, [force, add(torque, mul(size(kinematics.of(link).offset), force))]),
    );
    return tree.links.flatMap((link) => link.v.map(() => total(link)[link.kind === "slide" ? 0 : 1]));
  }
}
