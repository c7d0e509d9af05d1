// Turns joints into constraints, and names their reactions and coordinates.
import type { z } from "zod";
import { mul, neg } from "../../../symbolic/expr.js";
import { plus, scaled, type Vector, zeros } from "../../../symbolic/vector.js";
import type { Constraint } from "../../mechanical/constrained.js";
import { Attachment, type Frames } from "../attachment.js";
import { components, type Frame, publish, type Values } from "../frame.js";
import type { Reader } from "../reader.js";
import type { Joint, JointContext, Row } from "./joint.js";
import { JOINTS } from "./registry.js";

/** Among rows that depend on each other, later groups are left out first. */
export const ROW_GROUPS = { tree: 0, loop: 1, prescribed: 2 } as const;

export interface Connection extends Joint {
  readonly name: string;
  readonly ends: Attachment;
  readonly holonomic: readonly (Constraint & Row)[];
  readonly nonholonomic: readonly Constraint[];
  /** The names of the rows that are drives. */
  readonly drives: readonly string[];
}

/** Which frames the joints so far have connected. All fixed frames are one. */
export class Linkage {
  private readonly parents = new Map<Frame | "ground", Frame | "ground">();

  /** Whether the frames were apart, so that their joint closes no loop. */
  join(...frames: [Frame, Frame]): boolean {
    const [one, other] = frames.map((frame) => {
      let root: Frame | "ground" = frame.isFixed ? "ground" : frame;
      for (let up = this.parents.get(root); up; up = this.parents.get(root)) root = up;
      return root;
    });
    if (one !== other) this.parents.set(other, one);
    return one !== other;
  }
}

function coordinateValues({ angle, offset }: Joint): Values {
  // Where there are both, `rate` is the angle's.
  return {
    ...(offset && { offset: () => offset.value, rate: () => offset.rate, offset_rate: () => offset.rate }),
    ...(angle && { angle: () => angle.value, rate: () => angle.rate }),
  };
}

export interface Connecting extends Pick<JointContext, "startsAtDrive"> {
  readonly frames: Frames;
  readonly linkage: Linkage;
}

export function connect(
  name: string,
  spec: z.infer<typeof JOINTS.schema>,
  { frames, linkage, startsAtDrive }: Connecting,
  reader: Reader,
): Connection {
  const { scope } = reader.context;
  const ends = new Attachment(spec.bodies, frames, reader);
  if (ends.first.isFixed && ends.second.isFixed)
    throw reader.at("bodies").error(`Neither end of ${reader.subject} can move.`, "Remove the joint.");
  const joint = JOINTS.build(spec, { name, ends, startsAtDrive });
  const group = linkage.join(ends.first, ends.second) ? ROW_GROUPS.tree : ROW_GROUPS.loop;
  const rows = joint.rows.map((row) => ({
    ...row,
    name: `${name}.${row.label}`,
    multiplier: scope.unknown(`the reaction in ${name}`, "solution"),
    group: row.role === "drive" ? ROW_GROUPS.prescribed : group,
    place: reader.place,
  }));

  // On the second body: −Bᵀλ, and what its own stops, friction and damping exert.
  const reaction = (part: "force" | "moment") => (): Vector =>
    [
      ...rows.map((row) => scaled(neg(row.multiplier), row[part]?.() ?? zeros(3))),
      ...(joint.settings ?? [])
        .filter(({ which }) => (which === "angle") === (part === "moment"))
        .map(({ effort, coordinate }) => scaled(effort(), coordinate.axis())),
    ].reduce(plus, zeros(3));
  publish(scope, name, {
    ...components("f", reaction("force")),
    ...components("m", reaction("moment")),
    ...coordinateValues(joint),
    ...joint.values,
    ...Object.fromEntries(
      rows.flatMap(({ exposed, multiplier }) =>
        exposed ? [[exposed[0], () => mul(exposed[1], multiplier)]] : [],
      ),
    ),
  });
  return {
    ...joint,
    name,
    ends,
    holonomic: rows.filter(({ role }) => role !== "velocity"),
    nonholonomic: rows.filter(({ role }) => role === "velocity"),
    drives: rows.filter(({ role }) => role === "drive").map((row) => row.name),
  };
}
