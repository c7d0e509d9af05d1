// Moves what hangs on a joint with a `start`, before assembly. A joint on a loop is left to assembly, which keeps the branch.

import { compose, conjugate, rotated, turnAbout, UNTURNED } from "../../../problem/groups/quaternion.js";
import { cross } from "../../../problem/groups/spatial.js";
import { same, sub, ZERO } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { minus, plus, scaled, zeros } from "../../../symbolic/vector.js";
import type { Body, BodyStart } from "../body.js";
import type { Pose } from "../frame.js";
import type { Coordinate } from "../joints/joint.js";
import type { Branch } from "./spanning-tree.js";

/** x ↦ orientation · x + position, from the drawn pose to the start. */
type Displacement = Pose;

const displaced = (move: Displacement | undefined, point: Vector): Vector =>
  move ? plus(move.position, rotated(move.orientation, point)) : point;

const followedBy = (first: Displacement, then: Displacement | undefined): Displacement => ({
  orientation: compose(then?.orientation ?? UNTURNED, first.orientation),
  position: displaced(then, first.position),
});

interface Moved extends BodyStart {
  readonly move: Displacement | undefined;
  /** Bodies that hang on it and have no velocity of their own move with it. */
  readonly carries: boolean;
}

/** `isGiven` says whether the model states a body's velocities. With `carried`, all other bodies move with their parents. */
export function startingStates(
  tree: readonly Branch[],
  inLoops: ReadonlySet<Branch>,
  isGiven: (body: Body) => boolean,
  carried: boolean,
): Map<Body, BodyStart> {
  const found = new Map<Body, Moved>();
  for (const branch of tree) {
    const { body, joint, reversed } = branch;
    const parent = branch.parent && found.get(branch.parent.body);
    const settings = inLoops.has(branch) ? [] : (joint?.settings ?? []);
    const pivot = joint?.ends.second.drawnLocation(joint.pair?.points[1] ?? zeros(3)) ?? zeros(3);
    const drawnAxis = (coordinate: Coordinate): Vector => {
      const freedom = joint?.pair?.freedoms.find((own) => own.coordinate === coordinate);
      return scaled(reversed ? -1 : 1, joint?.ends.first.drawnToWorld(freedom?.axis ?? zeros(3)) ?? zeros(3));
    };

    let move = parent?.move;
    for (const { which, coordinate, start, drawn } of settings) {
      if (!start || same(start, drawn)) continue;
      const axis = drawnAxis(coordinate);
      const turn = which === "angle" ? turnAbout(axis, start) : UNTURNED;
      const position =
        which === "angle" ? minus(pivot, rotated(turn, pivot)) : scaled(sub(start, drawn), axis);
      move = followedBy({ orientation: turn, position }, move);
    }
    const orientation = compose(move?.orientation ?? UNTURNED, body.data.orientation);
    const position = displaced(move, body.data.position);

    const carries = carried || parent?.carries === true || settings.some(({ startRate }) => startRate);
    let { velocity, angularVelocity } = body.data;
    if (carries && !isGiven(body)) {
      let spin = parent ? rotated(parent.orientation, parent.angularVelocity) : zeros(3);
      velocity = parent ? plus(parent.velocity, cross(spin, minus(position, parent.position))) : zeros(3);
      for (const { which, coordinate, startRate = ZERO } of settings) {
        const motion = scaled(startRate, rotated(move?.orientation ?? UNTURNED, drawnAxis(coordinate)));
        if (which === "angle") spin = plus(spin, motion);
        velocity = plus(
          velocity,
          which === "angle" ? cross(motion, minus(position, displaced(move, pivot))) : motion,
        );
      }
      angularVelocity = rotated(conjugate(orientation), spin);
    }
    found.set(body, { orientation, position, velocity, angularVelocity, move, carries });
  }
  return found;
}
