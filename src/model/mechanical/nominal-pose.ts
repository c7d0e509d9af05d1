// Puts one member on its constraints, on the host, whatever their rank.
import { dot, type Numbers } from "../../linalg/dense.js";
import { dampedLeastNorm } from "../../linalg/least-norm.js";
import { constant, ZERO } from "../../symbolic/expr.js";
import { evaluator, paired } from "../../symbolic/graph.js";
import type { Sparse } from "../../symbolic/linalg/sparse.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Sample } from "../kind.js";
import type { Motion } from "./motion.js";

export interface Rows {
  readonly motion: Motion;
  readonly state: Vector;
  readonly start: Vector;
  readonly mass: Sparse;
  readonly force: Vector;
  readonly held: ReadonlySet<number>;
  /** The residuals of the leading rows. */
  readonly positions: Vector;
  readonly jacobian: Sparse;
  readonly groups: Numbers;
  /** Present if the rows need hold only to within an angle. */
  readonly play?: Play;
}

export interface Play {
  /** In radians. */
  readonly angle: number;
  /** The move in each direction that counts as a radian. */
  readonly units: Numbers;
}

/** Unit rows of B M^(−1/2), with M taken as its diagonal, so that units do not matter. */
export interface Pose {
  readonly sample: Sample;
  readonly time: number;
  readonly state: Numbers;
  /** All three as values of symbols. */
  readonly at: Sample;
  readonly rows: number[][];
  readonly lengths: number[];
  /** 1/√mass, or the units of the play. */
  readonly mobility: Numbers;
  readonly residuals: number[];
}

const MOST_ITERATIONS = 100;
/** Shares of the pose's size: a miss that is rounding, and one that will do if there is no less. */
const [EXACT, NEARLY_EXACT] = [1e-13, 1e-9];
/** Rows with play miss by up to this multiple of its angle, and seem independent by as much. */
export const PLAY_MARGIN = 10;

export function poseAt(rows: Rows, { sample, time, state }: Pick<Pose, "sample" | "time" | "state">): Pose {
  const { motion, mass, positions, jacobian, play } = rows;
  const at: Sample = [...sample, [motion.time, time], ...paired(rows.state, state)];
  const value = evaluator(at);
  const masses = mass.map((row, i) => value(row.get(i) ?? ZERO));
  const lightest = Math.min(...masses.filter((m) => m > 0), Number.MAX_VALUE);
  const mobility =
    play?.units ?? masses.map((m) => (m > 0 ? m : lightest < Number.MAX_VALUE ? lightest : 1) ** -0.5);
  const raw = jacobian.map((row) =>
    mobility.map((weight, j) => (row.has(j) ? weight * value(row.get(j) ?? ZERO) : 0)),
  );
  // A row that vanishes stays zero.
  const lengths = raw.map((row) => Math.sqrt(dot(row, row))).map((length) => (length === 0 ? 1 : length));
  const unit = raw.map((row, i) => row.map((x) => x / lengths[i]));
  return { sample, time, state, at, lengths, mobility, rows: unit, residuals: positions.map(value) };
}

export const drawnPose = (rows: Rows, sample: Sample): Pose =>
  poseAt(rows, { sample, time: 0, state: rows.start.map(evaluator(sample)) });

/** `step` is in the pose's scaled directions. */
export function movedBy(rows: Rows, pose: Pose, step: Numbers): Pose {
  const { space } = rows.motion;
  const q = space.retract(
    pose.state.slice(0, space.size).map(constant),
    step.map((x, j) => constant(x * pose.mobility[j])),
  );
  return poseAt(rows, { ...pose, state: [...q.map(({ value }) => value), ...pose.state.slice(space.size)] });
}

/** Roughly the distance to the constraints. */
export const missOf = ({ residuals, lengths }: Pose): number =>
  Math.hypot(...residuals.map((g, i) => g / lengths[i]));

/** Levenberg and Marquardt's method, which needs no full rank. Undefined if it finds no such point. */
export function assembled(rows: Rows, guess: Pose): Pose | undefined {
  const { space } = rows.motion;
  const size = Math.hypot(
    ...space
      .magnitude(guess.state.slice(0, space.size).map(constant))
      .map(({ value }, j) => value / guess.mobility[j]),
  );
  const allowed = PLAY_MARGIN * (rows.play?.angle ?? 0);
  // With play, the least miss may lie far along the motion, and is not worth going to.
  const leastDamping = Math.max(allowed ** 2, 1e-12);
  let here = guess;
  for (let pass = 0, damping = 1e-2; pass < MOST_ITERATIONS && damping < 1e6; pass++) {
    if (!here.lengths.every(Number.isFinite)) return undefined;
    if (missOf(here) <= Math.max(EXACT * size, allowed / PLAY_MARGIN ** 2)) return here;
    const { residuals, lengths, rows: unit } = here;
    const free = residuals.map((_, i) => unit[i].map((x, j) => (rows.held.has(j) ? 0 : x)));
    const right = residuals.map((g, i) => -g / lengths[i]);
    const trial = movedBy(rows, here, dampedLeastNorm(free, right, damping));
    if (missOf(here) <= allowed && missOf(trial) > 0.9 * missOf(here)) return here;
    const better = missOf(trial) < missOf(here);
    if (better) here = trial;
    damping = better ? Math.max(damping / 10, leastDamping) : damping * 10;
  }
  return missOf(here) <= Math.max(NEARLY_EXACT * size, allowed) ? here : undefined;
}
