// Checks that a robot's links form a tree, and finds their poses where every joint is at zero.
import { suggest } from "../../input/place.js";
import { inWords } from "../../input/wording.js";
import { chained, ORIGIN, type Pose } from "./pose.js";
import type { Joint, Link, Robot } from "./robot.js";
import { errorAt } from "./xml.js";

export interface TreeLink extends Link {
  /** The joint that it hangs on. The root has none. */
  readonly joint?: Joint;
  /** Of its frame, in the root's. */
  readonly pose: Pose;
}

/** The links by name. The root is first, and each comes after its parent. */
export type Tree = ReadonlyMap<string, TreeLink>;

const quoted = (parts: readonly { readonly name: string }[]): string =>
  inWords(parts.map(({ name }) => `"${name}"`));

const CLOSE_LOOP = "URDF has no loops. Take a joint out of the file, and add it under the model's `joints`.";

function jointsByChild({ links, joints }: Robot): Map<string, Joint> {
  const names = links.map(({ name }) => name);
  const byChild = new Map<string, Joint>();
  for (const joint of joints) {
    for (const end of ["parent", "child"] as const) {
      const { value } = joint[end];
      if (names.includes(value)) continue;
      throw errorAt(
        joint[end],
        `The ${end} of the joint "${joint.name}" is "${value}", but there is no such link.`,
        value === "world" ? 'Add <link name="world"/>.' : suggest(value, names),
      );
    }
    const { value: child } = joint.child;
    if (child === joint.parent.value)
      throw errorAt(
        joint,
        `The joint "${joint.name}" joins the link "${child}" to itself.`,
        "Name two links.",
      );
    const other = byChild.get(child);
    if (other)
      throw errorAt(
        joint,
        `The link "${child}" has two parents, through the joints ${quoted([other, joint])}.`,
        CLOSE_LOOP,
      );
    byChild.set(child, joint);
  }
  return byChild;
}

/** The parents of a link that no root reaches lead into a cycle. */
function refuseCycle(link: Link, byChild: ReadonlyMap<string, Joint>): never {
  const path: Joint[] = [];
  let joint = byChild.get(link.name) as Joint;
  for (; !path.includes(joint); joint = byChild.get(joint.parent.value) as Joint) path.push(joint);
  const cycle = path.slice(path.indexOf(joint));
  throw errorAt(
    joint,
    `The joints ${quoted(cycle)} form a cycle, so the link "${joint.child.value}" hangs on itself.`,
    CLOSE_LOOP,
  );
}

export function growTree(robot: Robot): Tree {
  const byChild = jointsByChild(robot);
  const roots = robot.links.filter(({ name }) => !byChild.has(name));
  if (roots.length > 1)
    throw errorAt(
      roots[1],
      `The links ${quoted(roots)} have no parent, but a robot has one root.`,
      "Join all but one of them to another link, or remove them.",
    );
  const tree = new Map<string, TreeLink>(roots.map((root) => [root.name, { ...root, pose: ORIGIN }]));
  // A map's iterator reaches the entries that are added meanwhile.
  for (const parent of tree.values()) {
    for (const link of robot.links) {
      const joint = byChild.get(link.name);
      if (joint?.parent.value === parent.name)
        tree.set(link.name, { ...link, joint, pose: chained(parent.pose, joint.origin) });
    }
  }
  const stray = robot.links.find(({ name }) => !tree.has(name));
  return stray ? refuseCycle(stray, byChild) : tree;
}
