// Finds which constraints follow from the others. That shows only on the constraints, where a
// redundant row is exactly dependent, so the nominal member is assembled first.
import { largest, type Numbers } from "../../linalg/dense.js";
import { selectRows } from "../../linalg/row-selection.js";
import type { Expr } from "../../symbolic/expr.js";
import { le, mul, select, ZERO } from "../../symbolic/expr.js";
import type { Substitution } from "../../symbolic/graph.js";
import { evaluator, paired, substitution } from "../../symbolic/graph.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Misalignment, Sample } from "../kind.js";
import { genericPose } from "./generic-pose.js";
import type { Pose, Rows } from "./nominal-pose.js";
import { assembled, drawnPose, PLAY_MARGIN } from "./nominal-pose.js";

export interface Redundancy {
  readonly nominal: Sample;
  readonly independent: ReadonlySet<number>;
  /** For each other row, weights of all rows whose sum vanishes. */
  readonly dependencies: readonly Numbers[];
  /** If axes are out of true by rounding: their angle, and how far each row that is left out may therefore miss. */
  readonly play?: { readonly angle: number; readonly slacks: Vector };
}

/** What a model knows of the axes of its joints. */
export interface JointAxes {
  /** The move in each direction that counts as a radian. */
  units(at: Sample): Numbers;
  /** The worst misalignment up to `most` radians, among the joints of these rows. */
  misalignment(at: Sample, rows: Numbers, most?: number): Misalignment | undefined;
  /** Each member's own angle at its start, which `at` binds. */
  angle(at: Substitution, rows: Numbers): Expr;
  /** Told of a misalignment that is taken as rounding. */
  report(misalignment: Misalignment, isNominal: boolean): void;
}

/** Two axes that are each 1e-4 rad off, in two directions, are out of parallel by less than this. */
export const MOST_PLAY = 3e-4;
/** A row that is left out may miss by this many times the angle, times the longest lever arm. */
const SLACK = 20;
/** The least share of a row that is new, and the same beside a singular pose, which is assembled less exactly. */
const [LEAST_NOVELTY, LEAST_GENERIC_NOVELTY] = [1e-6, 1e-5];
/** A row with less than this share of a dependence takes no part in it. */
const BYSTANDER = 1e-2;

interface Choice extends Redundancy {
  readonly lengths: Numbers;
  /** The rows that take part in any dependence. */
  readonly involved: Numbers;
}

function choose(rows: Rows, sample: Sample): Choice | undefined {
  const start = rows.jacobian.length > 1 ? assembled(rows, drawnPose(rows, sample)) : undefined;
  if (!start) return undefined;
  const blur = PLAY_MARGIN * (rows.play?.angle ?? 0);
  const selectAt = (pose: Pose, novelty: number) => ({
    pose,
    ...selectRows(pose.rows, rows.groups, Math.max(novelty, blur)),
  });
  const positionRank = ({ taken }: typeof first): number =>
    [...taken.keys()].filter((i) => i < rows.positions.length).length;

  const first = selectAt(start, LEAST_NOVELTY);
  const basis = [...first.taken.values()].map(({ fresh }) => fresh);
  const onward = first.left.size > 0 ? genericPose(rows, start, basis) : undefined;
  const second = onward && selectAt(onward, LEAST_GENERIC_NOVELTY);
  const isBetter =
    second && second.taken.size > first.taken.size && positionRank(second) > positionRank(first);
  const { pose, taken, left } = isBetter ? second : first;

  const weights = [...left.values()].map(({ weights }) => weights);
  return {
    nominal: start.at,
    independent: new Set(taken.keys()),
    dependencies: weights.map((row) =>
      row.map((w, k) => (Math.abs(w) < Math.max(1e-7, blur) ? 0 : w / pose.lengths[k])),
    ),
    lengths: pose.lengths,
    involved: [...rows.jacobian.keys()].filter((i) =>
      weights.some((row) => Math.abs(row[i]) > BYSTANDER * largest(row)),
    ),
  };
}

/** Leaves out the rows that would be redundant but for axes that are out of true by rounding, if there are any. */
function withPlay(rows: Rows, axes: JointAxes, samples: readonly Sample[]): Redundancy | undefined {
  const { motion, state, start, jacobian, positions } = rows;
  const drawn = samples.map(
    (sample): Sample => [...sample, [motion.time, 0], ...paired(state, start.map(evaluator(sample)))],
  );
  // Between the nominal member and one that is far off lie some that are off by rounding.
  const worstAmong = (
    some: Numbers,
  ): { readonly found: Misalignment; readonly member: number } | undefined => {
    const nominal = axes.misalignment(drawn[0], some)?.angle ?? 0;
    return drawn
      .flatMap((at, member) => {
        const found = axes.misalignment(at, some, nominal > MOST_PLAY ? MOST_PLAY : undefined);
        return found ? { found, member } : [];
      })
      .sort((a, b) => b.found.angle - a.found.angle)[0];
  };

  const suspect = worstAmong([...jacobian.keys()]);
  if (!suspect) return undefined;
  const play = { angle: Math.min(suspect.found.angle, MOST_PLAY), units: axes.units(drawn[0]) };
  const choice = choose({ ...rows, play }, samples[0]);
  const worst = choice && worstAmong(choice.involved);
  if (!choice || !worst) return undefined;
  const { found, member } = worst;
  const nominal = axes.misalignment(drawn[0], choice.involved)?.angle ?? 0;
  if (nominal > MOST_PLAY) return undefined;
  // Bodies that are only drawn askew come true once they are assembled.
  const exact = assembled(rows, drawnPose(rows, samples[member]));
  if (exact && (axes.misalignment(exact.at, choice.involved)?.angle ?? 0) < found.angle / 100)
    return undefined;

  axes.report(found, found.angle === nominal);
  const own = axes.angle(substitution([...paired(state, start), [motion.time, ZERO]]), choice.involved);
  const slack = select(le(own, MOST_PLAY), mul(SLACK, own), 0);
  const slacks = choice.lengths.map((length, i) => (i < positions.length ? mul(length, slack) : ZERO));
  return { ...choice, play: { angle: Math.min(found.angle, MOST_PLAY), slacks } };
}

/** The first sample is the nominal member. */
export function findRedundancy(rows: Rows, samples: readonly Sample[], axes?: JointAxes): Redundancy {
  return (
    (axes && withPlay(rows, axes, samples)) ??
    choose(rows, samples[0]) ?? {
      nominal: drawnPose(rows, samples[0]).at,
      independent: new Set(rows.jacobian.keys()),
      dependencies: [],
    }
  );
}
