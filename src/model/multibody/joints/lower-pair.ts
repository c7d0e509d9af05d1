// A lower pair is given by how it slides and how it turns. Each way yields both its constraint rows and its freedoms.

import { compose, conjugate, leastTurn, rotated, UNTURNED } from "../../../problem/groups/quaternion.js";
import { cross, IDENTITY, normalised } from "../../../problem/groups/spatial.js";
import type { Expr } from "../../../symbolic/expr.js";
import { atan2, neg } from "../../../symbolic/expr.js";
import type { Vector } from "../../../symbolic/vector.js";
import { dot, minus, scaled } from "../../../symbolic/vector.js";
import type { Alignment, Attachment, Pair, Triad } from "../attachment.js";
import { tidied } from "../reader.js";
import { angleAbout, offsetAlong } from "./coordinates.js";
import type { Freedom, Joint, JointContext, Row } from "./joint.js";

interface Slide extends Pick<Joint, "rows" | "offset"> {
  readonly points: Pair;
  readonly freedoms: readonly Freedom[];
}

interface Turn extends Pick<Joint, "rows" | "angle"> {
  readonly relative: Vector;
  readonly freedoms: readonly Freedom[];
  readonly swivels?: boolean;
}

export function lowerPair(slide: Slide, turn: Turn): Joint {
  const { relative, swivels = false, angle } = turn;
  const { points, offset } = slide;
  return {
    rows: [...slide.rows, ...turn.rows],
    angle,
    offset,
    pair: { points, relative, swivels, freedoms: [...slide.freedoms, ...turn.freedoms] },
  };
}

export const noSlide = (ends: Attachment, points: Pair): Slide => ({
  points,
  rows: ends.gap(points).map((residual, i) => ({ label: "xyz"[i], residual, force: () => IDENTITY[i] })),
  freedoms: [],
});

/** The points are not apart in a direction of the first body. */
function level(label: string, ends: Attachment, points: Pair, direction: Vector): Row {
  const along = ends.first.toWorld(direction);
  return { label, residual: dot(along, ends.gap(points)), force: () => along };
}

export function slideAlong(ends: Attachment, points: Pair, { triads: [[x, y, axis]] }: Alignment): Slide {
  const offset = offsetAlong(ends, points, axis);
  return {
    points,
    offset,
    rows: [x, y].map((across, i) => level(`shift${i + 1}`, ends, points, across)),
    freedoms: [{ kind: "slide", label: "offset", axis, value: offset.value, coordinate: offset }],
  };
}

export const slideAcross = (
  ends: Attachment,
  points: Pair,
  { triads: [[x, y, normal]] }: Alignment,
): Slide => ({
  points,
  rows: [level("height", ends, points, normal)],
  freedoms: [x, y].map((axis, i) => ({
    kind: "slide",
    label: `offset${i + 1}`,
    axis,
    value: offsetAlong(ends, points, axis).value,
  })),
});

function rightAngle(label: string, { first, second }: Attachment, [a, b]: Pair): Row {
  const [one, other] = [first.toWorld(a), second.toWorld(b)];
  return { label, residual: dot(one, other), moment: () => cross(other, one) };
}

const parallel = (ends: Attachment, [one, other]: Pair<Triad>): Row[] =>
  [0, 1].map((i) => rightAngle(`tilt${i + 1}`, ends, [one[i], other[2]]));

export const noTurn = (ends: Attachment, { triads, relative }: Alignment): Turn => ({
  relative,
  rows: [...parallel(ends, triads), rightAngle("twist", ends, [triads[0][1], triads[1][0]])],
  freedoms: [],
});

export function turnAboutAxis(context: JointContext, { triads, relative }: Alignment): Turn {
  const angle = angleAbout(context, triads);
  return {
    angle,
    relative,
    rows: parallel(context.ends, triads),
    freedoms: [{ kind: "turn", label: "angle", axis: triads[0][2], value: angle.value, coordinate: angle }],
  };
}

/** About an arm of the first body, then about one of the second. Both angles are zero as drawn, once the arms are square. */
export function turnAboutCross(ends: Attachment, [a, b]: Pair): Turn {
  const { first, second } = ends;
  const drawn = first.drawnToBody(second.drawnToWorld(b));
  const square = tidied(normalised(minus(drawn, scaled(dot(a, drawn), a))));
  const relative = tidied(compose(leastTurn(drawn, square), ends.drawnRelative));
  const angleFrom = (zero: Vector, axis: Vector, now: Vector): Expr =>
    atan2(dot(cross(axis, zero), now), dot(zero, now));
  const firstAngle = angleFrom(square, a, first.toBody(second.toWorld(b)));
  const secondAngle = neg(angleFrom(rotated(conjugate(relative), a), b, second.toBody(first.toWorld(a))));
  return {
    relative,
    rows: [rightAngle("cross", ends, [a, b])],
    freedoms: [
      { kind: "turn", label: "angle1", axis: a, value: firstAngle },
      { kind: "turn", label: "angle2", axis: square, value: secondAngle },
    ],
  };
}

export const ANY_TURN: Turn = { relative: UNTURNED, rows: [], freedoms: [], swivels: true };
