// Lowers bodies, rods, joints and forces to a mechanical problem.

import { checkLimit, LIMITS } from "../../input/limits.js";
import type { Place } from "../../input/place.js";
import { inWords } from "../../input/wording.js";
import { add, ZERO } from "../../symbolic/expr.js";
import { entriesOf } from "../../symbolic/linalg/sparse.js";
import { sum } from "../../symbolic/vector.js";
import type { BuildContext, Built } from "../kind.js";
import { declareConstraints } from "../mechanical/build.js";
import { declareStates } from "../ode/states.js";
import { checkName } from "../scope.js";
import { SMALLER_MODEL } from "../size.js";
import { Body } from "./body.js";
import { describe } from "./description.js";
import { FORCES } from "./forces/registry.js";
import { Frame, publish } from "./frame.js";
import { givenVelocities } from "./given-velocities.js";
import type { Connection } from "./joints/connect.js";
import { connect, Linkage } from "./joints/connect.js";
import { lockOfBodies } from "./lock.js";
import { Reader } from "./reader.js";
import { represent } from "./representation.js";
import { readRigidBody } from "./rigid.js";
import { buildRod } from "./rod.js";
import type { MultibodySpec } from "./schema.js";
import { sketch } from "./sketch.js";

const NOUNS = { bodies: "body", rods: "rod", joints: "joint", forces: "force" } as const;
const STATE_LABELS = "x y z qw qx qy qz vx vy vz wx wy wz".split(" ");

export function buildMultibody(spec: MultibodySpec, context: BuildContext): Built {
  const { scope, place } = context;
  checkStructure(spec, place);
  const each = <Part, Result>(
    key: keyof typeof NOUNS,
    parts: Readonly<Record<string, Part>> | undefined,
    build: (name: string, part: Part, reader: Reader) => Result,
  ): Result[] =>
    Object.entries(parts ?? {}).map(([name, part]) => {
      checkName(name, place.at(key, name));
      return build(name, part, new Reader(context, place.at(key, name), `the ${NOUNS[key]} "${name}"`));
    });

  // First everything gets its names, so that loads and constraints may use any of them.
  const extraStates = declareStates(spec, "extra states", context);
  const rigid = each("bodies", spec.bodies, (name, part, reader) => {
    const body = new Body(name, readRigidBody(part, reader), spec.group ?? "direct", scope);
    publish(scope, name, body.values);
    for (const [marker, point] of Object.entries(part.markers ?? {})) {
      const at = reader.at("markers", marker);
      checkName(marker, at.place);
      const location = at.vector(point);
      body.frame.points.push(location);
      publish(scope, `${name}.${marker}`, body.frame.valuesAt(location));
    }
    return body;
  });
  let parts = rigid.length;
  const rods = each("rods", spec.rods, (name, part, reader) => {
    const rod = buildRod(name, part, reader);
    parts += rod.edges.length;
    checkLimit(parts, LIMITS.parts, "bodies and rod edges", reader.place, SMALLER_MODEL);
    return rod;
  });
  const bodies = [...rigid, ...rods.flatMap((rod) => rod.bodies)];
  const frames = new Map([
    ["ground", Frame.fixed()],
    ...rigid.map(({ name, frame }) => [name, frame] as const),
    ...rods.flatMap((rod) => rod.frames),
  ]);
  const connecting = { frames, linkage: new Linkage(), startsAtDrive: spec.urdf !== undefined };
  const joints = new Map(
    each(
      "joints",
      spec.joints,
      (name, part, reader) => [name, connect(name, part, connecting, reader)] as const,
    ),
  );
  const forces = each("forces", spec.forces, (name, part, reader) => {
    const force = FORCES.build(part, { frames, joints, reader });
    publish(scope, name, force.values ?? {});
    return force;
  });
  const [ownPositions, ownVelocities] = [
    declareConstraints(spec.constraints, "positions", place.at("constraints"), context),
    declareConstraints(spec.velocity_constraints, "velocities", place.at("velocity_constraints"), context),
  ];
  const gravity = new Reader(context, place.at("gravity"), "gravity").vector(spec.gravity, "time");
  scope.derive("energy", "the total energy", () =>
    sum([
      ...bodies.map((body) => add(body.kineticEnergy, body.potentialEnergy(gravity))),
      ...[...rods, ...forces].map((part) => part.storedEnergy?.() ?? ZERO),
    ]),
  );

  for (const force of forces) force.apply();

  const connections = [...joints.values()];
  const description = describe(
    spec,
    {
      rigid,
      rods,
      joints: connections,
      gravity,
      ownPositions: ownPositions(),
      ownVelocities: ownVelocities(),
      extra: extraStates(),
    },
    context,
  );
  warnOfStartsBeyondStops(connections, context);
  const { mechanism, idle } = description;
  const { problem, absolute, rewrite } = represent(spec, description, context);
  if (rewrite) scope.rewrite(rewrite);
  const constraints = [...mechanism.holonomic, ...mechanism.nonholonomic];
  return {
    problem,
    absolute,
    sketch: () => sketch(spec, { rigid, rods, forces, description, rewrite, nominal: context.samples[0] }),
    representation: rewrite ? "joint" : "absolute",
    lock: absolute && lockOfBodies(absolute, { bodies, joints, constraints, idle }),
    givenVelocities: absolute && givenVelocities(spec, bodies, connections),
    stateNames: [
      ...bodies.flatMap(({ name }) => STATE_LABELS.map((label) => `${name}.${label}`)),
      ...mechanism.extra.names,
    ],
    given: [
      ...entriesOf(mechanism.mass),
      ...mechanism.force,
      ...mechanism.start,
      ...constraints.map(({ residual }) => residual),
    ],
  };
}

function warnOfStartsBeyondStops(joints: readonly Connection[], { warn }: BuildContext): void {
  const names = joints
    .filter(({ settings }) => settings?.some(({ startsBeyond }) => startsBeyond))
    .map(({ name }) => name);
  if (names.length === 0) return;
  const [subject, its] = names.length > 1 ? ["joints", "their"] : ["joint", "its"];
  warn(
    `The ${subject} ${inWords(names)} would start beyond ${its} limits, and ${names.length > 1 ? "start" : "starts"} on the stop instead. Give ${names.length > 1 ? "each" : "it"} a \`start\` within ${names.length > 1 ? "its" : "the"} limits.`,
  );
}

function checkStructure(spec: MultibodySpec, place: Place): void {
  if (Object.keys({ ...spec.bodies, ...spec.rods }).length === 0)
    throw place
      .at("bodies")
      .error("There is nothing to move.", "Add a body under `bodies`, or a rod under `rods`.");
  for (const [one, other] of [
    ["bodies", "rods"],
    ["joints", "forces"],
  ] as const) {
    const twice = Object.keys(spec[other] ?? {}).find((name) => Object.hasOwn(spec[one] ?? {}, name));
    if (twice !== undefined)
      throw place
        .at(other, twice)
        .error(`"${twice}" is both a ${NOUNS[one]} and a ${NOUNS[other]}.`, "Rename one of them.");
  }
}
