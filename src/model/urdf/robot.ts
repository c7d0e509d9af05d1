// What a URDF file says of a robot's dynamics. Meshes, transmissions and extensions are never looked at.
import { checkLimit, LIMITS } from "../../input/limits.js";
import { Place, suggest } from "../../input/place.js";
import type { Numbers, Rows } from "../../linalg/dense.js";
import { SMALLER_MODEL } from "../size.js";
import { ElementReader } from "./element-reader.js";
import type { Notes } from "./notes.js";
import { fromRollPitchYaw, ORIGIN, type Pose, unit } from "./pose.js";
import type { UrdfSpec } from "./schema.js";
import { type Element, errorAt } from "./xml.js";

/** A value with the line that it stands on. */
export interface Written<T> {
  readonly value: T;
  readonly where: string;
}

export interface Inertial {
  /** The centre of mass and the axes of `inertia`, in the link's frame. */
  readonly origin: Pose;
  readonly mass: Written<number>;
  readonly inertia: Written<Rows>;
}

export interface Link {
  readonly name: string;
  readonly where: string;
  readonly inertial?: Inertial;
}

const JOINT_TYPES = ["revolute", "continuous", "prismatic", "fixed", "floating", "planar"] as const;

/** The follower's coordinate is multiplier · the leader's + offset. */
export interface Mimic {
  readonly leader: string;
  readonly multiplier: number;
  readonly offset: number;
}

export interface Joint {
  readonly name: string;
  readonly where: string;
  readonly type: (typeof JOINT_TYPES)[number];
  readonly parent: Written<string>;
  readonly child: Written<string>;
  /** The child's frame in the parent's, where the joint's coordinate is zero. */
  readonly origin: Pose;
  /** A unit vector, in the child's frame. */
  readonly axis?: Numbers;
  readonly limits?: Written<Numbers>;
  readonly damping?: Written<number>;
  readonly friction?: Written<number>;
  readonly mimic?: Written<Mimic>;
}

export interface Robot {
  readonly links: readonly Link[];
  readonly joints: readonly Joint[];
}

type Ignored = NonNullable<UrdfSpec["ignore"]>;

const written = <T>({ where }: ElementReader, value: T): Written<T> => ({ value, where });

function readDirection(reader: ElementReader, attribute: string, count: number): Numbers {
  const numbers = reader.numbers(attribute, count);
  if (Math.hypot(...numbers) > 0) return unit(numbers);
  throw reader.error(
    `The <${reader.element.tag}> of ${reader.subject} has a ${attribute} of zero.`,
    `Give it a length, as in ${attribute}="${"0 ".repeat(count - 1)}1".`,
  );
}

function readOrigin(owner: ElementReader): Pose {
  const origin = owner.child("origin")?.expect(["xyz", "rpy", "quat_xyzw"]);
  if (!origin) return ORIGIN;
  const position = origin.numbers("xyz", 3, [0, 0, 0]);
  if (!origin.has("quat_xyzw"))
    return { position, orientation: fromRollPitchYaw(origin.numbers("rpy", 3, [0, 0, 0])) };
  if (origin.has("rpy"))
    throw origin.error(`The <origin> of ${origin.subject} has both rpy and quat_xyzw.`, "Keep one of them.");
  const [x, y, z, w] = readDirection(origin, "quat_xyzw", 4);
  return { position, orientation: [w, x, y, z] };
}

function readInertial(inertial: ElementReader): Inertial {
  inertial.expect(["origin", "mass", "inertia"]);
  const mass = inertial.requiredChild("mass", '<mass value="…"/>');
  const inertia = inertial
    .requiredChild("inertia", '<inertia ixx="…" ixy="0" ixz="0" iyy="…" iyz="0" izz="…"/>')
    .expect(["ixx", "ixy", "ixz", "iyy", "iyz", "izz"]);
  const entry = (i: number, j: number): number =>
    inertia.number(`i${"xyz"[Math.min(i, j)]}${"xyz"[Math.max(i, j)]}`, i === j ? undefined : 0);
  const tensor = [0, 1, 2].map((i) => [0, 1, 2].map((j) => entry(i, j)));
  return {
    origin: readOrigin(inertial),
    mass: written(mass, mass.number("value")),
    inertia: written(inertia, tensor),
  };
}

function readLink(name: string, link: ElementReader): Link {
  const inertial = link.expect(["inertial"]).child("inertial");
  const isGiven = inertial && inertial.element.children.length > 0;
  return { name, where: link.where, inertial: isGiven ? readInertial(inertial) : undefined };
}

function readResistance(dynamics: ElementReader, key: "damping" | "friction"): Written<number> {
  const value = dynamics.number(key, 0);
  if (value >= 0) return written(dynamics, value);
  throw dynamics.error(
    `The ${key} of ${dynamics.subject} is negative (${value}).`,
    `Make it zero or more, or add \`${key}\` to \`urdf.ignore\`.`,
  );
}

function readMimic(mimic: ElementReader): Written<Mimic> {
  mimic.expect(["joint", "multiplier", "offset"]);
  return written(mimic, {
    leader: mimic.text("joint"),
    multiplier: mimic.number("multiplier", 1),
    offset: mimic.number("offset", 0),
  });
}

function readJoint(name: string, joint: ElementReader, ignored: Ignored): Joint {
  joint.expect(["parent", "child", "origin", "axis", "limit", "dynamics", "mimic"]);
  const given = joint.text("type");
  const type = JOINT_TYPES.find((known) => known === given);
  if (!type)
    throw joint.error(`The joint "${name}" has the unknown type "${given}".`, suggest(given, JOINT_TYPES));
  const [parent, child] = ["parent", "child"].map((tag) => {
    const end = joint.requiredChild(tag, `<${tag} link="…"/>`);
    return written(end, end.text("link"));
  });
  const placed = { name, where: joint.where, type, parent, child, origin: readOrigin(joint) };
  // Exporters leave a zero axis, limits and even a mimic on joints that have no use for them.
  if (type === "fixed" || type === "floating") return placed;

  const axis = joint.child("axis");
  const hasStops = (type === "revolute" || type === "prismatic") && !ignored.includes("limits");
  const limit = hasStops ? joint.child("limit")?.expect(["lower", "upper"]) : undefined;
  const isBounded = limit && (limit.has("lower") || limit.has("upper"));
  const dynamics = joint.child("dynamics")?.expect(["damping", "friction"]);
  const [damping, friction] = (["damping", "friction"] as const).map((key) =>
    dynamics && !ignored.includes(key) ? readResistance(dynamics, key) : undefined,
  );
  const mimic = ignored.includes("mimic") ? undefined : joint.child("mimic");
  return {
    ...placed,
    axis: axis ? readDirection(axis, "xyz", 3) : [1, 0, 0],
    limits: isBounded ? written(limit, [limit.bound("lower"), limit.bound("upper")]) : undefined,
    damping,
    friction,
    mimic: mimic && readMimic(mimic),
  };
}

export function readRobot(root: Element, ignored: Ignored, notes: Notes): Robot {
  if (root.tag !== "robot")
    throw errorAt(
      root,
      `This is not URDF: its outermost element is <${root.tag}>, and not <robot>.`,
      "Export or convert the model to URDF.",
    );
  const robot = new ElementReader(root, "the robot", notes).expect(["link", "joint"]);

  // Only the robot's own children: a <joint> inside a <transmission> is a reference.
  function each<Part>(tag: string, read: (name: string, reader: ElementReader) => Part): Part[] {
    const elements = root.children.filter((child) => child.tag === tag);
    checkLimit(elements.length, LIMITS.parts, `${tag}s`, new Place(() => root.where), SMALLER_MODEL);
    const seen = new Map<string, Element>();
    return elements.map((element) => {
      const name = new ElementReader(element, `a ${tag}`, notes).text("name");
      const first = seen.get(name);
      if (first)
        throw errorAt(
          element,
          `There are two ${tag}s "${name}".`,
          `Rename this one, or the one at ${first.where}.`,
        );
      seen.set(name, element);
      return read(name, new ElementReader(element, `the ${tag} "${name}"`, notes));
    });
  }
  const links = each("link", readLink);
  if (links.length === 0)
    throw robot.error(
      "The robot has no <link>.",
      "If xacro wrote this file, expand the one that calls the robot's macro, and not the one that defines it.",
    );
  return { links, joints: each("joint", (name, reader) => readJoint(name, reader, ignored)) };
}
