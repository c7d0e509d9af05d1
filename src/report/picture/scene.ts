// The rows of poses.arrow, gathered into members, frames and lines.
import type { DrawingKey, PosePoint } from "../../results/poses.js";

import { followed } from "./following.js";
import type { Point3, Pose } from "./pose.js";

export interface Scene {
  readonly key: DrawingKey;
  /** The frames of the nominal member, or of another if that has none; then those of the others. */
  readonly motions: readonly (readonly Pose[])[];
  readonly hasNominal: boolean;
  /** Whether each frame has been moved to the middle. */
  readonly follows: boolean;
  /** The pose before assembly, and the member that it is of. */
  readonly given?: { readonly member: number | null; readonly pose: Pose };
}

export function sceneOf(key: DrawingKey, points: readonly PosePoint[]): Scene {
  const members = new Map<number | null, Map<number | null, Point3[][]>>();
  for (const { member, t, line, x, y, z } of points) {
    const frames = members.get(member) ?? new Map<number | null, Point3[][]>();
    const lines = frames.get(t) ?? key.lines.map(() => []);
    members.set(member, frames.set(t, lines));
    lines[line]?.push([x ?? Number.NaN, y ?? Number.NaN, z ?? Number.NaN]);
  }
  const all = [...members].map(([member, frames]) => ({
    member,
    poses: [...frames].map(([t, lines]) => ({ t, lines })),
  }));
  const moving = all
    .map(({ member, poses }) => ({ member, poses: poses.filter(({ t }) => t !== null) }))
    .filter(({ poses }) => poses.length > 0);
  const motions = moving.map(({ poses }) => poses);
  const centred = followed(motions);
  return {
    key,
    motions: centred ?? motions,
    follows: centred !== undefined,
    hasNominal: moving[0]?.member === null,
    given: all.flatMap(({ member, poses }) =>
      poses.filter(({ t }) => t === null).map((pose) => ({ member, pose })),
    )[0],
  };
}

/** The lines of the joints whose constraints could not be met. A constraint's name is its joint's, a dot and a label. */
export const linesAtFault = ({ lines, unmet = [] }: DrawingKey): number[] =>
  [...lines.keys()].filter(
    (k) => lines[k].kind !== "ground" && unmet.some((name) => name.startsWith(`${lines[k].name}.`)),
  );
