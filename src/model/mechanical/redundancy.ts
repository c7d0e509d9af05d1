// Finds which constraints follow from the others. That shows only on the constraints, where a
// redundant row is exactly dependent, so the nominal member is assembled first.
import { largest, type Numbers } from "../../linalg/dense.js";
import { selectRows } from "../../linalg/row-selection.js";
import { evaluator, paired } from "../../symbolic/graph.js";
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
  readonly play?: { readonly angle: number; readonly slacks: Numbers };
}

/** What a model knows of the axes of its joints. */
export interface JointAxes {
  /** The move in each direction that counts as a radian. */
  units(at: Sample): Numbers;
  /** The worst misalignment up to `most` radians, among the joints of these rows. */
  misalignment(at: Sample, rows: Numbers, most?: number): Misalignment | undefined;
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
  const drawn = samples.map(
    (sample): Sample => [
      ...sample,
      [rows.motion.time, 0],
      ...paired(rows.state, rows.start.map(evaluator(sample))),
    ],
  );
  const worstAmong = (some: Numbers): { readonly found: Misalignment; readonly member: number } | undefined =>
    drawn
      .flatMap((at, member) => {
        const found = axes.misalignment(at, some, MOST_PLAY);
        return found ? { found, member } : [];
      })
      .sort((a, b) => b.found.angle - a.found.angle)[0];

  const suspect = worstAmong([...rows.jacobian.keys()]);
  const choice =
    suspect &&
    choose({ ...rows, play: { angle: suspect.found.angle, units: axes.units(drawn[0]) } }, samples[0]);
  const worst = choice && worstAmong(choice.involved);
  if (!choice || !worst) return undefined;
  const { found, member } = worst;
  if ((axes.misalignment(choice.nominal, choice.involved)?.angle ?? 0) > 2 * MOST_PLAY) return undefined;
  // Bodies that are only drawn askew come true once they are assembled.
  const exact = assembled(rows, drawnPose(rows, samples[member]));
  if (exact && (axes.misalignment(exact.at, choice.involved)?.angle ?? 0) < found.angle / 100)
    return undefined;

  axes.report(found, found.angle === axes.misalignment(drawn[0], choice.involved, MOST_PLAY)?.angle);
  const slacks = choice.lengths.map((length, i) =>
    i < rows.positions.length ? SLACK * found.angle * length : 0,
  );
  return { ...choice, play: { angle: found.angle, slacks } };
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
