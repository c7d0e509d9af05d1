// The picture of a model: lines through points that move with it.

import { z } from "zod";
import type { Place } from "../input/place.js";
import { remedied } from "../input/validate.js";
import type { LineKind } from "../problem/line-kind.js";
import { ZERO } from "../symbolic/expr.js";
import type { Vector } from "../symbolic/vector.js";
import { expressionSchema, type Scope } from "./scope.js";

const asPoint = remedied(
  () => "Write a list of lines, each a list of points [x, y] or [x, y, z], as in [[[0, 0], [x, y]]].",
);
const pointSchema = z.array(expressionSchema, asPoint).min(2, asPoint).max(3, asPoint);
export const drawSchema = z.array(z.array(pointSchema, asPoint).min(1, asPoint), asPoint);

export interface DrawnLine {
  readonly kind: LineKind;
  readonly name: string;
  readonly points: readonly Vector[];
}

export interface Drawing {
  readonly lines: readonly DrawnLine[];
  readonly up: readonly number[];
  /** Each coordinate of each point in the pose that was given, before assembly. */
  given(): Vector;
}

export const coordinatesOf = (lines: readonly DrawnLine[]): Vector =>
  lines.flatMap(({ points }) => points.flat());

/** The lines of `draw`. Their switches are not the model's, so no step is cut for them. */
export const readLines = (spec: z.infer<typeof drawSchema>, scope: Scope, place: Place): DrawnLine[] =>
  spec.map((points, line) => ({
    kind: "link",
    name: "",
    points: points.map((point, k) =>
      [0, 1, 2].map((axis) =>
        axis < point.length ? scope.shown(point[axis], place.at(line, k, axis)) : ZERO,
      ),
    ),
  }));
