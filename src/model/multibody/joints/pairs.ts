import { norm } from "../../../problem/groups/spatial.js";
import { div, sub } from "../../../symbolic/expr.js";
import { dot, scaled } from "../../../symbolic/vector.js";
import { expressionSchema } from "../../scope.js";
import { axisKeys, bodiesKey, pointKeys } from "../attachment.js";
import { jointType } from "./joint.js";
import {
  ANY_TURN,
  lowerPair,
  noSlide,
  noTurn,
  slideAcross,
  slideAlong,
  turnAboutAxis,
  turnAboutCross,
} from "./lower-pair.js";
import { angleKeys, bothKeys, offsetKeys, withSettings } from "./settings.js";

const optional = expressionSchema.optional();
const placed = { ...bodiesKey, ...pointKeys };
const directed = { ...placed, ...axisKeys };

export const spherical = jointType("spherical", placed, (spec, { ends }) =>
  lowerPair(noSlide(ends, ends.points(spec, "one")), ANY_TURN),
);

export const revolute = jointType("revolute", { ...directed, ...angleKeys }, (spec, context) => {
  const { ends } = context;
  const slide = noSlide(ends, ends.points(spec, "one"));
  return withSettings(lowerPair(slide, turnAboutAxis(context, ends.alignment(spec))), spec, context);
});

export const prismatic = jointType("prismatic", { ...directed, ...offsetKeys }, (spec, context) => {
  const { ends } = context;
  const [points, alignment] = [ends.points(spec, "optional"), ends.alignment(spec)];
  return withSettings(lowerPair(slideAlong(ends, points, alignment), noTurn(ends, alignment)), spec, context);
});

export const cylindrical = jointType("cylindrical", { ...directed, ...bothKeys }, (spec, context) => {
  const { ends } = context;
  const [points, alignment] = [ends.points(spec, "one"), ends.alignment(spec)];
  const turn = turnAboutAxis(context, alignment);
  return withSettings(lowerPair(slideAlong(ends, points, alignment), turn), spec, context);
});

/** The axis is the plane's normal. */
export const planar = jointType("planar", { ...directed, ...angleKeys }, (spec, context) => {
  const { ends } = context;
  const [points, alignment] = [ends.points(spec, "optional"), ends.alignment(spec)];
  const turn = turnAboutAxis(context, alignment);
  return withSettings(lowerPair(slideAcross(ends, points, alignment), turn), spec, context);
});

/** The axes are the two arms of the cross. */
export const universal = jointType("universal", directed, (spec, { ends }) => {
  const [points, axes] = [ends.points(spec, "one"), ends.axes(spec, "two")];
  const cosine = ends.reader.nominal(
    dot(ends.first.drawnToWorld(axes[0]), ends.second.drawnToWorld(axes[1])),
  );
  if (Math.abs(cosine) > 1 - 1e-9) {
    throw ends.reader
      .at(spec.axes ? "axes" : "axis")
      .error(
        `The axes of ${ends.reader.subject} are parallel.`,
        "Give the two arms of its cross, at right angles.",
      );
  }
  return lowerPair(noSlide(ends, points), turnAboutCross(ends, axes));
});

export const fixed = jointType("fixed", directed, (spec, { ends }) => {
  const alignment = ends.alignment(spec.axis || spec.axes ? spec : { axis: [0, 0, 1] });
  return lowerPair(noSlide(ends, ends.points(spec, "optional")), noTurn(ends, alignment));
});

export const distance = jointType("distance", { ...placed, length: optional }, (spec, { ends }) => {
  const { reader } = ends;
  const points = ends.points(spec, "two");
  const length =
    spec.length === undefined ? ends.drawnDistance(points) : reader.at("length").real(spec.length, "drive");
  if (length.value <= 0) {
    throw reader.error(
      `The length of ${reader.subject} is ${length.value}.`,
      "Make it positive. Points that coincide need a spherical joint.",
    );
  }
  const gap = ends.gap(points);
  const along = scaled(div(1, norm(gap)), gap);
  return {
    rows: [
      { label: "length", residual: sub(norm(gap), length), force: () => along, exposed: ["tension", 1] },
    ],
    values: { offset: () => norm(gap), rate: () => dot(along, ends.gapRate(points)) },
  };
});
