// Finds a pose some way along a mechanism's motion, where its rows have their usual rank even if the start is singular.
import { dot, largest, type Numbers, plus, scaled, scattered } from "../../linalg/dense.js";
import { reaches } from "../../problem/reach.js";
import { constant, isZero } from "../../symbolic/expr.js";
import { dependsOn, evaluator, paired, symbolsOf } from "../../symbolic/graph.js";
import type { Pose, Rows } from "./nominal-pose.js";
import { assembled, missOf, movedBy, poseAt } from "./nominal-pose.js";

/** How far to go, in radians or shares of the mechanism's size. A short motion may not have room for the first. */
const DISTANCES = [0.2, 0.02];
/** A force of which less than this share is unresisted moves nothing. */
const BALANCED = 1e-9;
/** The arbitrary part of the direction, which moves what the velocity and the force do not. */
const ARBITRARY = 0.3;
const [EARLIEST, LATEST] = [1e-12, 1e9];

const lengthOf = (x: Numbers): number => Math.sqrt(dot(x, x));

/** The pose at the first time, of those that double, at which drives have moved on by this distance. */
function later(rows: Rows, pose: Pose, distance: number): Pose {
  const { motion, positions } = rows;
  if (!dependsOn(positions, [motion.time])) return pose;
  for (let time = EARLIEST; time < LATEST; time *= 2) {
    const residuals = positions.map(
      evaluator([...pose.sample, [motion.time, time], ...paired(rows.state, pose.state)]),
    );
    if (missOf({ ...pose, residuals: plus(residuals, pose.residuals, -1) }) >= distance)
      return poseAt(rows, { ...pose, time });
  }
  return pose;
}

/** `basis` has orthogonal vectors that span the rows at the start. Undefined if nothing will move, or can. */
export function genericPose(rows: Rows, start: Pose, basis: readonly Numbers[]): Pose | undefined {
  const { motion, force, positions, jacobian } = rows;
  const { space, q, v } = motion;
  const { mobility } = start;
  const value = evaluator(start.at);
  const allowed = (given: Numbers): Numbers => {
    const free = basis.reduce((x, row) => plus(x, row, -dot(x, row) / dot(row, row)), given);
    return scaled(
      lengthOf(free) > BALANCED * lengthOf(given) ? 1 / lengthOf(free) : 0,
      free.map((x) => x || 0),
    );
  };
  const known = new Set(start.at.map(([name]) => name));
  const loads = force.map((load, j) =>
    symbolsOf([load]).every((name) => known.has(name)) ? value(load) * mobility[j] : 0,
  );
  const [velocity, acceleration] = [v.map((own, j) => value(own) / mobility[j]), loads].map(allowed);
  const rests =
    rows.start.slice(q.length, q.length + v.length).every(isZero) &&
    largest(acceleration) === 0 &&
    symbolsOf([...force, ...positions]).every((name) => q.includes(name) || v.includes(name));
  if (rests) return undefined;

  const reach = reaches(space, jacobian, q, q).map((own, j) => value(own) / mobility[j]);
  const arbitrary = allowed(scattered(v.length).map((share, j) => share * reach[j]));
  const direction = plus(plus(velocity, acceleration, 0.5), arbitrary, ARBITRARY);
  const extent = largest(direction.map((x, j) => x / reach[j]));
  const unheld = { ...rows, held: new Set<number>() };
  for (const distance of DISTANCES) {
    const driven = later(rows, start, distance * Math.min(...reach));
    const step = scaled(extent > 0 ? distance / extent : 0, direction);
    const found = assembled(unheld, movedBy(rows, driven, step));
    if (!found) continue;
    // A structure that is only shaky comes back to where it was.
    const [from, to] = [start, found].map((pose) => pose.state.slice(0, q.length).map(constant));
    if (
      largest(space.localCoordinates(from, to).map(({ value }, j) => value / (mobility[j] * reach[j]))) >
      0.02 * distance
    )
      return found;
  }
  return undefined;
}
