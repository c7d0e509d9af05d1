// Bodies, joints, springs and rods draw themselves.
import { perpendiculars } from "../../problem/groups/spatial.js";
import { constant, type Expr, mul, ZERO } from "../../symbolic/expr.js";
import { evaluator, paired, type Substitution, substitution } from "../../symbolic/graph.js";
import { combination, dot, minus, plus, scaled, type Vector, zeros } from "../../symbolic/vector.js";
import { coordinatesOf, type Drawing, type DrawnLine } from "../drawing.js";
import type { Sample } from "../kind.js";
import type { Attachment } from "./attachment.js";
import type { Body } from "./body.js";
import type { Description } from "./description.js";
import type { Force } from "./forces/force.js";
import type { Frame, Round } from "./frame.js";
import type { Rod } from "./rod.js";
import type { MultibodySpec } from "./schema.js";

export interface Sketched {
  readonly rigid: readonly Body[];
  readonly rods: readonly Rod[];
  readonly forces: readonly Force[];
  readonly description: Description;
  /** From the bodies' own coordinates to the problem's. */
  readonly rewrite: Substitution | undefined;
  readonly nominal: Sample;
}

const SIDES = 20;
const UNIT_AXES = [0, 1, 2].map((i) => zeros(3).with(i, constant(1)));
/** A walk along all the edges of a box. The bits of a corner are its signs. */
const BOX_WALK = [0, 1, 3, 2, 0, 4, 5, 1, 5, 7, 3, 7, 6, 2, 6, 4];

function roundOutlines(frame: Frame, { centre, radius, axle, plane }: Round): Vector[][] {
  const circle = (axis: Vector): Vector[] => {
    const spokes = perpendiculars(axis).map((spoke) => scaled(radius, frame.toWorld(spoke)));
    return Array.from({ length: SIDES + 1 }, (_, k) => {
      const angle = (2 * Math.PI * (k % SIDES)) / SIDES;
      return plus(frame.locate(centre), combination([Math.cos(angle), Math.sin(angle)], spokes));
    });
  };
  // A disk has one spoke, which shows it turning.
  const own = axle ? [[frame.locate(centre), ...circle(axle)]] : UNIT_AXES.map(circle);
  if (!plane) return own;
  const hub = frame.locate(centre);
  const foot = minus(hub, scaled(dot(plane.normal, minus(hub, plane.origin)), plane.normal));
  const corners = [
    [1, 1],
    [1, -1],
    [-1, -1],
    [-1, 1],
    [1, 1],
  ];
  return [
    ...own,
    corners.map((signs) =>
      plus(
        foot,
        combination(
          signs.map((sign) => mul(sign, radius)),
          plane.tangents,
        ),
      ),
    ),
  ];
}

/** The solid box that has the body's mass and moments. It shows how a body turns that has too few points to. */
function boxOf({ frame, data }: Body, nominal: (value: Expr) => number): Vector[][] {
  const moments = data.inertia.map((row, i) => nominal(row[i]));
  const trace = moments[0] + moments[1] + moments[2];
  const halves = moments.map((moment) =>
    Math.sqrt(Math.max(0, (1.5 * (trace - 2 * moment)) / nominal(data.mass))),
  );
  if (!(trace > 0) || !halves.every(Number.isFinite)) return [];
  return [
    BOX_WALK.map((corner) =>
      frame.locate(halves.map((half, i) => constant(corner & (1 << i) ? half : -half))),
    ),
  ];
}

/** `points` are where it is attached, in its own axes, beginning with what it hangs on. */
function bodyLines(
  body: Body,
  points: readonly Vector[],
  isRobot: boolean,
  nominal: (value: Expr) => number,
): DrawnLine[] {
  const { name, frame, data } = body;
  const distinct = [
    ...new Map(
      points.map((point) => [
        point
          .map((x) =>
            nominal(x)
              .toFixed(9)
              .replace(/^-(?=[0.]+$)/, ""),
          )
          .join(),
        point,
      ]),
    ).values(),
  ];
  const [root, ...others] = distinct.map((point) => frame.locate(point));
  const centre = frame.locate(zeros(3));
  const line = (kind: DrawnLine["kind"], through: Vector[]): DrawnLine => ({ kind, name, points: through });
  const hasMass = nominal(data.mass) > 0;
  const isBare = others.length === 0 && frame.rounds.length === 0 && !isRobot;
  return [
    ...others.map((other) => line("link", [root, other])),
    ...(root && hasMass ? [line(others.length > 0 ? "outline" : "link", [root, centre])] : []),
    ...(isBare ? boxOf(body, nominal) : []).map((box) => line("outline", box)),
    ...(hasMass ? [line("mass", [centre])] : []),
  ];
}

export function sketch(spec: MultibodySpec, parts: Sketched): Drawing {
  const { joints, gravity, mechanism } = parts.description;
  const { motion } = mechanism;
  const atStart = substitution([...paired([...motion.q, ...motion.v], mechanism.start), [motion.time, ZERO]]);
  const nominal = evaluator(parts.nominal);

  const spans: { name: string; kind: DrawnLine["kind"]; ends: Attachment }[] = [
    ...joints.map(({ name, ends }) => {
      const type = spec.joints?.[name].type;
      return {
        name,
        ends,
        kind: type === "distance" ? "link" : type === "fixed" ? "weld" : "joint",
      } as const;
    }),
    ...Object.keys(spec.forces ?? {}).flatMap((name, k) => {
      const { ends } = parts.forces[k];
      return ends ? { name, ends, kind: "spring" as const } : [];
    }),
  ];
  const attached = new Map<Frame, Vector[]>();
  for (const side of [1, 0])
    for (const { ends } of spans) {
      const frame = side ? ends.second : ends.first;
      if (ends.placed) attached.set(frame, [...(attached.get(frame) ?? []), ends.placed[side]]);
    }
  const frames = new Set([...parts.rigid.map(({ frame }) => frame), ...attached.keys()]);

  const lines: DrawnLine[] = [
    ...parts.rigid.flatMap((body) => {
      const { frame } = body;
      const points = [
        ...(attached.get(frame) ?? []),
        ...frame.points,
        ...frame.rounds.map(({ centre }) => centre),
      ];
      return bodyLines(body, points, spec.urdf !== undefined, nominal);
    }),
    ...[...frames].flatMap((frame) =>
      frame.rounds
        .flatMap((round) => roundOutlines(frame, round))
        .map((points) => ({ kind: "outline" as const, name: "", points })),
    ),
    ...Object.keys(spec.rods ?? {}).flatMap((name, k): DrawnLine[] => {
      const { nodes } = parts.rods[k];
      return [
        { kind: "link", name, points: nodes.map(({ pose }) => pose.position) },
        ...nodes
          .filter(({ isFixed }) => isFixed)
          .map(({ pose }) => ({ kind: "ground" as const, name, points: [pose.position] })),
      ];
    }),
    ...spans.flatMap(({ name, kind, ends: { first, second, placed } }): DrawnLine[] => {
      // A rolling joint has no points of its own, and is marked at the wheel's centre.
      const hub = second.locate(second.rounds[0]?.centre ?? zeros(3));
      const points = placed ? [first.locate(placed[0]), second.locate(placed[1])] : [hub, hub];
      const fixed = [first, second].flatMap(({ isFixed }, side) => (isFixed && placed ? [points[side]] : []));
      return [
        { kind: placed ? kind : "weld", name, points },
        ...fixed.map((point) => ({ kind: "ground" as const, name, points: [point] })),
      ];
    }),
  ];
  const rewrite = parts.rewrite ?? ((value: Expr) => value);
  const pull = gravity.map((part) => -nominal(atStart(part)));
  return {
    lines: lines.map((line) => ({ ...line, points: line.points.map((point) => point.map(rewrite)) })),
    up: pull.some(Boolean) ? pull.map((part) => part / Math.hypot(...pull) + 0) : [0, 0, 1],
    given: () => coordinatesOf(lines).map(atStart),
  };
}
