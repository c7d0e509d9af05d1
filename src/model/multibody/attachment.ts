// Where a joint or a spring meets its two bodies.
import { z } from "zod";
import { suggest } from "../../input/place.js";
import { compose, conjugate, leastTurn, UNTURNED } from "../../problem/groups/quaternion.js";
import { norm, perpendiculars } from "../../problem/groups/spatial.js";
import { add, div, type Expr, lt, select } from "../../symbolic/expr.js";
import { dot, minus, plus, scaled, type Vector } from "../../symbolic/vector.js";
import type { Frame } from "./frame.js";
import { type Reader, tidied, type Vectors, vectorsSchema } from "./reader.js";

export const bodiesKey = { bodies: z.array(z.string()).length(2) };
export const pointKeys = { at: vectorsSchema.optional(), points: vectorsSchema.optional() };
export const axisKeys = { axis: vectorsSchema.optional(), axes: vectorsSchema.optional() };

type PointSpec = { readonly at?: Vectors; readonly points?: Vectors };
type AxisSpec = { readonly axis?: Vectors; readonly axes?: Vectors };

export type Frames = ReadonlyMap<string, Frame>;
/** Something of the first body and of the second, each in its own axes. */
export type Pair<T = Vector> = readonly [T, T];
/** Right-handed unit vectors, of which the last is the joint's axis. */
export type Triad = readonly [Vector, Vector, Vector];

/** A joint's axis on both bodies. */
export interface Alignment {
  /** They coincide in the drawn pose, but for the least turn that aligns the axes. */
  readonly triads: Pair<Triad>;
  /** The second body's orientation in the first's axes, where they coincide. */
  readonly relative: Vector;
}

export function findFrame(name: string, frames: Frames, reader: Reader): Frame {
  const frame = frames.get(name);
  if (frame) return frame;
  throw reader.error(`There is no body "${name}" for ${reader.subject}.`, suggest(name, [...frames.keys()]));
}

export class Attachment {
  readonly first: Frame;
  readonly second: Frame;
  /** Its points, once they have been read. */
  placed: Pair | undefined;

  constructor(
    names: readonly string[],
    frames: Frames,
    readonly reader: Reader,
  ) {
    [this.first, this.second] = names.map((name, i) => findFrame(name, frames, reader.at("bodies", i)));
    if (this.first === this.second) {
      throw reader
        .at("bodies")
        .error(`Both ends of ${reader.subject} are on "${names[0]}".`, "Name two different bodies.");
    }
  }

  /**
   * `need` is "two" where the points are apart, and "optional" where the place does not matter to
   * the motion. It then defaults to the centre of the second body, or of the first if only that moves.
   */
  points(spec: PointSpec, need: "one" | "two" | "optional"): Pair {
    this.placed = this.readPoints(spec, need);
    return this.placed;
  }

  private readPoints(spec: PointSpec, need: "one" | "two" | "optional"): Pair {
    const { reader, first, second } = this;
    const read = (at: Reader, given: Vectors): Vector => at.vector(given);
    reader.exclusive(spec, "at", "points");
    if (spec.points) return reader.at("points").pair(spec.points, read, false);
    if (!spec.at && need !== "optional") {
      throw reader.error(
        `Nothing says where ${reader.subject} is.`,
        "Give `at` in world axes, or `points` in each body's own axes.",
      );
    }
    const centre = (second.isFixed ? first : second).drawn.position;
    const [a, b] = spec.at ? reader.at("at").pair(spec.at, read, need !== "two") : [centre, centre];
    return [first.drawnPoint(a), second.drawnPoint(b)];
  }

  axes(spec: AxisSpec, need: "one" | "two"): Pair {
    const { reader, first, second } = this;
    const read = (at: Reader, given: Vectors): Vector => tidied(at.direction(given));
    reader.exclusive(spec, "axis", "axes");
    if (spec.axes) return reader.at("axes").pair(spec.axes, read, false);
    if (!spec.axis) {
      throw reader.error(
        `Nothing gives the ${need === "one" ? "axis" : "two axes"} of ${reader.subject}.`,
        "Give `axis` in world axes, or `axes` in each body's own axes.",
      );
    }
    const [a, b] = reader.at("axis").pair(spec.axis, read, need === "one");
    return [first.drawnToBody(a), second.drawnToBody(b)];
  }

  /** The second body's drawn orientation, in the first's axes. */
  get drawnRelative(): Vector {
    return tidied(compose(conjugate(this.first.drawn.orientation), this.second.drawn.orientation));
  }

  alignment(spec: AxisSpec): Alignment {
    const { first, second } = this;
    const [axis, given] = this.axes(spec, "one");
    const [from, drawn] = [first.drawnToWorld(axis), second.drawnToWorld(given)];
    // An axis is a line, so the second may have been given the other way round.
    const side = select(lt(dot(from, drawn), 0), -1, 1);
    const to = scaled(side, drawn);
    const carried = (normal: Vector): Vector => {
      const start = first.drawnToWorld(normal);
      const share = div(dot(start, minus(to, from)), add(1, dot(from, to)));
      return second.drawnToBody(minus(start, scaled(share, plus(from, to))));
    };
    const [x, y] = perpendiculars(axis).map(tidied);
    const isShared = spec.axis !== undefined && !spec.axis.some(Array.isArray);
    const aligning = isShared ? UNTURNED : tidied(leastTurn(first.drawnToBody(to), axis));
    return {
      triads: [
        [x, y, axis],
        [carried(x), carried(y), scaled(side, given)],
      ],
      relative: tidied(compose(aligning, this.drawnRelative)),
    };
  }

  /** From the first body's point to the second's, in world axes. */
  gap([a, b]: Pair): Vector {
    return minus(this.second.locate(b), this.first.locate(a));
  }

  gapRate([a, b]: Pair): Vector {
    return minus(this.second.velocityOf(b), this.first.velocityOf(a));
  }

  drawnDistance([a, b]: Pair): Expr {
    return norm(minus(this.second.drawnLocation(b), this.first.drawnLocation(a)));
  }
}
