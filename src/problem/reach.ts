import { gt, isConstant, ONE, select } from "../symbolic/expr.js";
import { dependsOn, nodesOf, symbolsOf } from "../symbolic/graph.js";
import type { Sparse } from "../symbolic/linalg/sparse.js";
import { entriesOf } from "../symbolic/linalg/sparse.js";
import type { Vector } from "../symbolic/vector.js";
import { largest } from "../symbolic/vector.js";
import type { Space } from "./space.js";

/** How far each coordinate may move from a point before the rows look different: a radian, or the size of the lengths. */
export function reaches(space: Space, rows: Sparse, symbols: Vector, point: Vector): Vector {
  const angles = symbolsOf(nodesOf(entriesOf(rows)).filter(({ op }) => op === "sin" || op === "cos"));
  const isAngle = space.magnitude(symbols).map((size) => isConstant(size) || dependsOn([size], angles));
  const used = new Set(rows.flatMap((row) => [...row.keys()]));
  const length = largest(space.magnitude(point).filter((_, j) => used.has(j) && !isAngle[j]));
  return isAngle.map((angle) => (angle ? ONE : select(gt(length, 0), length, 1)));
}
