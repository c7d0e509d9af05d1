// A multibody model as a mechanism in the bodies' own coordinates, with what joint coordinates need besides.

import { product } from "../../problem/space.js";
import type { Expr } from "../../symbolic/expr.js";
import { add, gt, isZero, select, sub, ZERO } from "../../symbolic/expr.js";
import { paired, symbolsOf } from "../../symbolic/graph.js";
import { sparseRow } from "../../symbolic/linalg/sparse.js";
import type { Vector } from "../../symbolic/vector.js";
import { scaled, sum, zeros } from "../../symbolic/vector.js";
import type { BuildContext } from "../kind.js";
import type { Constraint, Mechanism } from "../mechanical/constrained.js";
import { Motion } from "../mechanical/motion.js";
import type { States } from "../ode/states.js";
import { augmentationOf } from "./augmentation.js";
import { axesOf } from "./axes.js";
import type { Body } from "./body.js";
import { readHold } from "./hold.js";
import type { Connection } from "./joints/connect.js";
import { ROW_GROUPS } from "./joints/connect.js";
import type { Row } from "./joints/joint.js";
import type { Rod } from "./rod.js";
import type { MultibodySpec } from "./schema.js";
import type { Branch } from "./tree/spanning-tree.js";
import { branchesInLoops, spanningTree } from "./tree/spanning-tree.js";
import { startingStates } from "./tree/starting-state.js";
import { withAngles } from "./unwrapped.js";

export type JointRow = Constraint & Pick<Row, "force" | "moment">;

export interface Description {
  readonly mechanism: Mechanism;
  readonly bodies: readonly Body[];
  readonly joints: readonly Connection[];
  readonly tree: readonly Branch[];
  readonly gravity: Vector;
  /** Spins that have no inertia and affect nothing, as directions of the mechanism. */
  readonly idle: ReadonlySet<number>;
  /** What is applied to a body, but for gravity and the efforts in the tree's joints. */
  loadOn(body: Body): Vector;
  /** The moments that stand in for those of a body's idle spins. */
  steadying(body: Body): Vector;
}

export interface Parts {
  readonly rigid: readonly Body[];
  readonly rods: readonly Rod[];
  readonly joints: readonly Connection[];
  readonly gravity: Vector;
  readonly ownPositions: readonly Constraint[];
  readonly ownVelocities: readonly Constraint[];
  readonly extra: States;
}

/** Every force must have been applied. */
export function describe(
  spec: MultibodySpec,
  parts: Parts,
  { scope, place, samples, warn }: BuildContext,
): Description {
  const { rigid, rods, joints, gravity, extra } = parts;
  const bodies = [...rigid, ...rods.flatMap((rod) => rod.bodies)];
  const tree = spanningTree(rigid, joints);
  const settings = joints.flatMap((joint) => joint.settings ?? []);
  for (const { coordinate, damping } of settings) coordinate.apply(damping());

  const inTree = new Set(tree.map(({ joint }) => joint));
  const exertEfforts = (ofTree: boolean): void => {
    for (const joint of joints.filter((joint) => inTree.has(joint) === ofTree))
      for (const { coordinate } of joint.settings ?? []) coordinate.exert(coordinate.applied());
  };
  exertEfforts(false);
  const loads = new Map(rigid.map((body) => [body, body.frame.load]));
  exertEfforts(true);
  for (const { frame, data } of bodies) frame.push(scaled(data.mass, gravity), "world");

  const angles = joints.flatMap(({ angle }) => angle ?? []);
  const [poses, v] = [bodies.flatMap((body) => body.q), bodies.flatMap((body) => body.v)];
  const motion = new Motion(
    withAngles(product(bodies.map((body) => body.space)), angles, poses, v),
    [...poses, ...angles.map(({ value }) => value)],
    v,
    scope.time,
    [
      ...bodies.flatMap(({ frame }) => frame.rotationRates),
      ...rods.flatMap(({ edges }) => edges.flatMap(({ screw, screwRate }) => paired(screw, screwRate))),
    ],
  );
  const prescribed = (rows: readonly Constraint[]): Constraint[] =>
    rows.map((row) => ({ ...row, group: ROW_GROUPS.prescribed }));
  const holonomic = [
    ...rods.flatMap((rod) => rod.constraints),
    ...joints.flatMap((joint) => joint.holonomic),
    ...prescribed(parts.ownPositions),
  ];
  const nonholonomic = [...joints.flatMap((joint) => joint.nonholonomic), ...prescribed(parts.ownVelocities)];
  const restraints = settings.flatMap(({ restraint }) => restraint() ?? []);
  const force = bodies.flatMap((body) => body.force);
  // A robot's joint that moves no inertia is a mistake in its file, and is refused.
  const jointed = spec.urdf === undefined ? [] : tree.flatMap(({ body, joint }) => (joint ? body.v : []));
  const idle = idleSpins(bodies, force, new Set(jointed), () => [
    ...holonomic.map(({ residual }) => motion.rateOf(residual)),
    ...nonholonomic.map(({ residual }) => residual),
    ...restraints.map(({ rate }) => rate),
  ]);
  const steadying = (body: Body): Vector =>
    standInMoments(body, (i) => idle.has(6 * bodies.indexOf(body) + i));

  const inLoops = branchesInLoops(tree, joints);
  const hasVelocity = ({ name }: Body): boolean => {
    const { velocity, angular_velocity } = spec.bodies?.[name] ?? {};
    return (velocity ?? angular_velocity) !== undefined;
  };
  const moved = startingStates(tree, inLoops, hasVelocity, spec.urdf !== undefined);
  const turned = new Map(
    tree
      .flatMap((branch) => (inLoops.has(branch) ? [] : (branch.joint?.settings ?? [])))
      .map(({ coordinate, start }) => [coordinate, start]),
  );
  const starts = bodies.map((body) => body.stateAt(moved.get(body) ?? body.data));
  const mechanism: Mechanism = {
    place,
    motion,
    start: [
      ...starts.flatMap(({ q }) => q),
      ...angles.map((angle) => turned.get(angle) ?? ZERO),
      ...starts.flatMap(({ v }) => v),
    ],
    mass: bodies.flatMap((body, k) =>
      body.massBlock.map((row, i) =>
        sparseRow(row.with(i, add(row[i], steadying(body)[i] ?? ZERO)).map((entry, j) => [6 * k + j, entry])),
      ),
    ),
    force,
    holonomic,
    nonholonomic,
    startsInEquilibrium: spec.start === "equilibrium",
    held: readHold(spec.hold ?? [], bodies, place.at("hold")),
    accelerations: bodies.flatMap((body) => body.accelerations),
    extra,
    restraints,
    startRows: {
      positions: settings.flatMap(({ name, coordinate, start }) =>
        start ? { name, residual: sub(coordinate.value, start) } : [],
      ),
      velocities: settings.flatMap(({ name, coordinate, startRate }) =>
        startRate ? { name, residual: sub(coordinate.rate, startRate) } : [],
      ),
    },
    axes: axesOf(joints, holonomic, motion, warn),
    augment: (jacobian) => augmentationOf(bodies, jacobian, samples),
  };
  return {
    mechanism,
    bodies,
    joints,
    tree,
    gravity,
    idle,
    steadying,
    loadOn: (body) => loads.get(body) ?? zeros(6),
  };
}

/**
 * A spin that has no inertia and meets no constraint or torque, like that of a particle or of a thin
 * link about its line, is not determined and affects nothing.
 */
function idleSpins(
  bodies: readonly Body[],
  force: Vector,
  excluded: ReadonlySet<Expr>,
  constraints: () => Vector,
): Set<number> {
  const unloaded = bodies.flatMap(({ massBlock, v }, k) =>
    [0, 1, 2]
      .filter((i) => massBlock[i].every(isZero) && isZero(force[6 * k + i]) && !excluded.has(v[i]))
      .map((i) => ({ direction: 6 * k + i, spin: v[i] })),
  );
  const constrained = new Set(unloaded.length > 0 ? symbolsOf(constraints()) : []);
  return new Set(unloaded.filter(({ spin }) => !constrained.has(spin)).map(({ direction }) => direction));
}

/** Any inertia keeps an idle spin steady. */
function standInMoments({ data }: Body, isIdle: (axis: number) => boolean): Vector {
  const trace = sum(data.inertia.map((row, i) => row[i]));
  const standIn = select(gt(trace, 0), trace, select(gt(data.mass, 0), data.mass, 1));
  return [0, 1, 2].map((axis) => (isIdle(axis) ? standIn : ZERO));
}
