// Chooses between the bodies' own coordinates and joint coordinates.

import { checkLimit, LIMITS } from "../../input/limits.js";
import { IDENTITY } from "../../problem/groups/spatial.js";
import type { MechanicalProblem } from "../../problem/mechanical.js";
import { operationCount } from "../../symbolic/graph.js";
import { factorSaddle } from "../../symbolic/linalg/saddle.js";
import { plusGram, times } from "../../symbolic/linalg/sparse.js";
import { plus } from "../../symbolic/vector.js";
import type { BuildContext } from "../kind.js";
import { mechanicalProblem } from "../mechanical/constrained.js";
import { checkFactorSize } from "../size.js";
import type { Description } from "./description.js";
import { ROW_GROUPS } from "./joints/connect.js";
import type { MultibodySpec } from "./schema.js";
import type { JointForm } from "./tree/joint-form.js";
import { jointForm } from "./tree/joint-form.js";
import type { Link } from "./tree/links.js";
import { masslessLink } from "./tree/massless.js";
import { treeRows } from "./tree/reactions.js";
import type { Branch } from "./tree/spanning-tree.js";
import { TreeModel } from "./tree/tree-model.js";

/** Operations that the absolute form takes for a constraint row at the least, and for a body of a chain at the most. */
const [LEAST_FOR_A_ROW, MOST_FOR_A_BODY] = [70, 2000];
/**
 * Joint coordinates are chosen if they take less than this share of the operations. A body that spins on a spherical joint
 * takes up to twice the steps in them for the same error, since no constraint then corrects its position.
 */
const [WORTH_CHANGING, WITH_SPHERICAL_JOINTS] = [0.9, 0.5];
/** Up to this many rows are searched for redundant ones even if they are too many to factor. */
const MOST_ROWS_ONLY_SEARCHED = 1500;

export interface Represented extends Partial<Pick<JointForm, "rewrite">> {
  readonly problem: MechanicalProblem;
  /** The problem in the bodies' own coordinates, unless nothing needed it. */
  readonly absolute: MechanicalProblem | undefined;
}

/** The operations in one stage of a step. */
function stageCost(problem: MechanicalProblem): number {
  const { space, layout, state, mass, jacobian, augmentation, force, bias } = problem;
  const { q, v } = layout.split(state);
  const { x } = factorSaddle(
    { mass: plusGram(mass, jacobian, augmentation), rows: jacobian },
    { tolerance: 0 },
  ).solve(force, plus(times(jacobian, v), bias));
  return operationCount([...x, ...space.essential(space.retract(q, v)), ...space.dexpInv(v, x)]);
}

/** The products in factoring the tree's mass matrix, which is full along every path to the ground. */
function factorCost(tree: readonly Branch[]): number {
  const depths = new Map<Branch | undefined, number>();
  let products = 0;
  for (const branch of tree) {
    const { freedoms = IDENTITY, swivels = true } = branch.joint?.pair ?? {};
    const [above, own] = [depths.get(branch.parent) ?? 0, freedoms.length + (swivels ? 3 : 0)];
    depths.set(branch, above + own);
    products += (own * (above + own) ** 2) / 2;
  }
  return products;
}

/** An event that sets anything else is resolved in the coordinates in use, and the two forms would differ. */
function setsOnlyRates(
  spec: MultibodySpec,
  { joints, mechanism }: Description,
  { scope, place }: BuildContext,
): boolean {
  const plain = new Set([
    ...joints.flatMap(({ settings = [] }) => settings.map(({ coordinate }) => coordinate.rate)),
    ...mechanism.extra.state,
  ]);
  return Object.entries(spec.events ?? {}).every(([event, { set = {} }]) =>
    Object.keys(set).every((name) => plain.has(scope.resolve(name, place.at("events", event, "set", name)))),
  );
}

function refuseMassless({ branch: { body, joint } }: Link, { place }: BuildContext): never {
  const remedy = `Give "${body.name}" a mass and an inertia${joint ? `, or make "${joint.name}" a fixed joint` : ""}.`;
  throw joint
    ? place
        .at("joints", joint.name)
        .error(
          `The joint "${joint.name}" moves "${body.name}", but that motion has no mass or inertia, so nothing determines it.`,
          remedy,
        )
    : place
        .at("bodies", body.name)
        .error(
          `"${body.name}" is free, but some motion of it has no mass or inertia, so nothing determines it.`,
          remedy,
        );
}

export function represent(spec: MultibodySpec, description: Description, context: BuildContext): Represented {
  const { samples, place, keepsAbsolute } = context;
  const { tree, mechanism } = description;
  const { representation = "auto" } = spec;
  const isRobot = spec.urdf !== undefined;
  const obstacle = Object.keys(spec.rods ?? {}).length > 0 ? "rods" : spec.group && "group";
  if (obstacle && representation === "joint")
    throw place
      .at("representation")
      .error(
        `Joint coordinates do not go with \`${obstacle}\`.`,
        `Remove this key${obstacle === "group" ? ", or that one" : ""}.`,
      );

  let absolute: MechanicalProblem | undefined;
  const inAbsolute = (): Represented => {
    if (absolute) checkFactorSize(absolute.mass, absolute.jacobian, place);
    const problem = absolute ?? mechanicalProblem(mechanism, samples);
    return { problem, absolute: problem };
  };
  const mayChoose = representation === "auto";
  const isWeldedToGround = factorCost(tree) === 0;
  // A robot is checked in joint coordinates even if it is solved in the others.
  const mustBeAbsolute = representation === "absolute";
  if (obstacle || isWeldedToGround || (mustBeAbsolute && !isRobot)) return inAbsolute();
  if (mayChoose && !isRobot && (keepsAbsolute || !setsOnlyRates(spec, description, context)))
    return inAbsolute();
  if (representation !== "joint" && factorCost(tree) > MOST_FOR_A_BODY * tree.length) return inAbsolute();
  checkLimit(
    factorCost(tree),
    LIMITS.factorProducts,
    "multiplications in factoring the mass matrix",
    place.at("representation"),
    "A chain this long needs the absolute form. Remove this key.",
  );

  // The rows of the tree's joints must be among those that are kept.
  const own = new Set(treeRows(tree).map(({ multiplier }) => multiplier));
  const holonomic = mechanism.holonomic.map((row) =>
    own.has(row.multiplier) ? { ...row, group: ROW_GROUPS.tree - 1 } : row,
  );
  const analysed = (): MechanicalProblem => {
    absolute ??= mechanicalProblem(
      { ...mechanism, holonomic, unfactored: holonomic.length <= MOST_ROWS_ONLY_SEARCHED },
      samples,
    );
    return absolute;
  };
  const model = new TreeModel(description, context);
  const form = jointForm(description, model, analysed, samples);
  const { problem } = form;
  const massless = masslessLink(model, tree, mayChoose && !isRobot ? [] : problem.jacobian, problem.nominal);
  if (massless && mayChoose && !isRobot) return inAbsolute();
  if (massless) refuseMassless(massless, context);
  if (mustBeAbsolute) return inAbsolute();
  if (mayChoose && !isRobot) {
    const share = tree.some(({ joint }) => joint?.pair?.swivels) ? WITH_SPHERICAL_JOINTS : WORTH_CHANGING;
    const cost = stageCost(problem) / share;
    if (cost > LEAST_FOR_A_ROW * own.size && cost > stageCost(analysed())) return inAbsolute();
  }
  if (problem.assembledAs) checkFactorSize(analysed().mass, analysed().jacobian, place);
  return { ...form, absolute };
}
