import { wholeAngle } from "../../../problem/groups/phases.js";
import { compose } from "../../../problem/groups/quaternion.js";
import { cross, transform, transpose } from "../../../problem/groups/spatial.js";
import type { Expr } from "../../../symbolic/expr.js";
import { abs, isConstant, neg } from "../../../symbolic/expr.js";
import type { Substitution } from "../../../symbolic/graph.js";
import { dependence, paired, substitution } from "../../../symbolic/graph.js";
import type { Sparse } from "../../../symbolic/linalg/sparse.js";
import type { Vector } from "../../../symbolic/vector.js";
import { plus, zeros } from "../../../symbolic/vector.js";
import type { BuildContext } from "../../kind.js";
import { Motion } from "../../mechanical/motion.js";
import type { Body } from "../body.js";
import type { Description } from "../description.js";
import type { Angle } from "../joints/joint.js";
import { withAngles } from "../unwrapped.js";
import { TreeEquations } from "./equations.js";
import { Kinematics, matrixProduct } from "./kinematics.js";
import type { Link, Links } from "./links.js";
import { linksOf, spaceOf } from "./links.js";
import { Probes } from "./probes.js";

type Replacement = readonly [Expr, Expr];

/** Products strip the sign from their operands, so a negated node is replaced inside its sign. */
const unsigned = ([node, value]: Replacement): Replacement =>
  node.op === "neg" ? [neg(node), neg(value)] : [node, value];

export class TreeModel {
  readonly probes: Probes;
  readonly links: readonly Link[];
  readonly kinematics: Kinematics;
  readonly motion: Motion;
  readonly accelerations: Vector;
  readonly mass: Sparse;
  readonly force: Vector;
  readonly forceSizes: Vector;
  /** Each of its positions and velocities, in the bodies' own coordinates. */
  readonly fromAbsolute: Vector;
  /** From the bodies' own coordinates, velocities and accelerations to those of the joints. */
  readonly replacements: readonly Replacement[];
  readonly reduce: Substitution;
  private readonly tree: Links;

  constructor(description: Description, { scope, samples }: BuildContext) {
    const { tree, joints, mechanism, gravity, loadOn, steadying } = description;
    const points = [
      ...joints.flatMap(({ pair }) => pair?.points.flat() ?? []),
      ...tree.flatMap(({ body }) => body.data.position),
    ];
    const geometry = [
      ...points,
      ...mechanism.start,
      ...tree.flatMap(({ body }) => body.data.orientation),
      ...[...mechanism.holonomic, ...mechanism.nonholonomic, ...(mechanism.startRows?.positions ?? [])].map(
        ({ residual }) => residual,
      ),
    ];
    this.probes = new Probes(samples, geometry, points);
    this.tree = linksOf(tree, scope, mechanism.motion.rateOf, this.probes);
    const { links } = this.tree;
    this.links = links;
    this.kinematics = new Kinematics(links, this.probes);
    this.accelerations = links.flatMap(({ accelerations }) => accelerations);
    this.replacements = [...this.bodyValues(), ...this.coordinateValues()];
    this.reduce = substitution(this.replacements);

    const coasting = this.kinematics.accelerations(({ v }) => zeros(v.length), gravity.map(neg));
    const equations = new TreeEquations(this.tree, this.kinematics, this.probes, steadying);
    this.mass = equations.mass;
    const load = (body: Body): Vector => loadOn(body).map(this.reduce);
    const efforts = links.flatMap(({ coordinate, v }) =>
      coordinate ? this.reduce(coordinate.applied()) : zeros(v.length),
    );
    this.force = plus(equations.force(coasting, load), efforts);
    this.forceSizes = plus(equations.loadSizes(gravity, load), efforts.map(abs));

    // The joints that close loops keep count of their turns, as all do in the absolute form.
    const own = new Set(links.map(({ coordinate }) => coordinate));
    const counted = joints.flatMap(({ angle }): Angle[] => (angle && !own.has(angle) ? [angle] : []));
    const reduced = counted.map((angle) => {
      const [sine, cosine, rate] = [angle.sine, angle.cosine, angle.rate].map(this.reduce);
      return { ...angle, sine, cosine, rate };
    });
    const [q, v, turns] = [
      links.flatMap(({ q }) => q),
      links.flatMap(({ v }) => v),
      counted.map(({ value }) => value),
    ];
    const moves = dependence([...q, ...v]);
    const closedForms = links.flatMap((link): Replacement[] => {
      const { rotation, spin } = this.kinematics.of(link);
      return [
        ...rotation.flatMap((row) => paired(row, cross(row, spin))),
        ...paired(spin, coasting(link).angular),
      ];
    });
    this.motion = new Motion(
      withAngles(spaceOf(links), reduced, q, v),
      [...q, ...turns],
      v,
      scope.time,
      closedForms.map(unsigned).filter(([node]) => node.args.length > 0 && moves(node)),
    );
    this.fromAbsolute = [
      ...links.flatMap(({ absolute }) => absolute.q),
      ...turns,
      ...links.flatMap(({ absolute }) => absolute.v),
    ];
  }

  private bodyValues(): Replacement[] {
    const accelerating = this.kinematics.accelerations(({ accelerations }) => accelerations, zeros(3));
    return [...this.tree.placements].flatMap(([body, { link, orientation, position }]) => {
      const { rotation, origin, velocity, spin, ...motion } = this.kinematics.of(link);
      const { angular, linear, tensor } = accelerating(link);
      const turn = this.probes.matrix(orientation);
      const [toBody, toWorld] = [transpose(turn), rotation].map(
        (matrix) => (vector: Vector) => transform(matrix, vector),
      );
      return [
        ...paired(body.q, [...compose(motion.orientation, orientation), ...plus(origin, toWorld(position))]),
        ...paired(body.v, [...toBody(spin), ...plus(velocity, toWorld(cross(spin, position)))]),
        ...paired(body.accelerations, [
          ...toBody(angular),
          ...toWorld(plus(linear, transform(tensor, position))),
        ]),
        ...paired(body.frame.rotation.flat(), matrixProduct(rotation, turn).flat()),
      ];
    });
  }

  /** These follow from the bodies' values, but only by way of terms that cancel. */
  private coordinateValues(): Replacement[] {
    return this.links
      .flatMap(({ coordinate, q, v }) =>
        coordinate
          ? paired([coordinate.value, coordinate.rate], [q.length > 1 ? wholeAngle(q) : q[0], v[0]])
          : [],
      )
      .map(unsigned)
      .filter(([node]) => !isConstant(node));
  }
}
