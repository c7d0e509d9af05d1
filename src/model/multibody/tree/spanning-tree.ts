// Chooses the joints that hold each body to the ground, or to a body that is free. The other joints close loops.
import type { Body } from "../body.js";
import { Frame } from "../frame.js";
import { type Connection, Linkage } from "../joints/connect.js";

/** A body, and the joint that it hangs on. */
export interface Branch {
  readonly body: Body;
  /** Undefined for the ground. */
  readonly parent: Branch | undefined;
  /** Undefined for a body that is free. */
  readonly joint: Connection | undefined;
  /** The body is the first of the joint's two. */
  readonly reversed: boolean;
}

/** Parents come first. Joints are taken in the order written, and whatever is not among `bodies` counts as the ground. */
export function spanningTree(bodies: readonly Body[], joints: readonly Connection[]): Branch[] {
  const byFrame = new Map(bodies.map((body) => [body.frame, body]));
  const [linkage, ground] = [new Linkage(), Frame.fixed()];
  const endsOf = ({ ends }: Connection): Frame[] =>
    [ends.first, ends.second].map((end) => (byFrame.has(end) ? end : ground));
  const touching = new Map([ground, ...byFrame.keys()].map((frame): [Frame, Connection[]] => [frame, []]));
  for (const joint of joints) {
    const [first, second] = endsOf(joint);
    if (joint.pair && linkage.join(first, second))
      for (const end of [first, second]) touching.get(end)?.push(joint);
  }

  const tree = new Map<Body, Branch>();
  const grow = (parent: Branch | undefined): void => {
    const frame = parent?.body.frame ?? ground;
    for (const joint of touching.get(frame) ?? []) {
      if (joint === parent?.joint) continue;
      const [first, second] = endsOf(joint);
      add({
        body: byFrame.get(first === frame ? second : first) as Body,
        parent,
        joint,
        reversed: second === frame,
      });
    }
  };
  const add = (branch: Branch): void => {
    tree.set(branch.body, branch);
    grow(branch);
  };
  grow(undefined);
  for (const body of bodies)
    if (!tree.has(body)) add({ body, parent: undefined, joint: undefined, reversed: false });
  return [...tree.values()];
}

export function ancestry(branch: Branch | undefined): Branch[] {
  const found: Branch[] = [];
  for (let up = branch; up; up = up.parent) found.push(up);
  return found;
}

/** The branches that lie on a loop, so that their joints cannot move alone. */
export function branchesInLoops(tree: readonly Branch[], joints: readonly Connection[]): Set<Branch> {
  const [byFrame, used] = [
    new Map(tree.map((branch) => [branch.body.frame, branch])),
    new Set(tree.map(({ joint }) => joint)),
  ];
  return new Set(
    joints
      .filter((joint) => !used.has(joint))
      .flatMap(({ ends }) => {
        const [one, other] = [ends.first, ends.second].map((end) => new Set(ancestry(byFrame.get(end))));
        return [...one, ...other].filter((branch) => one.has(branch) !== other.has(branch));
      }),
  );
}
