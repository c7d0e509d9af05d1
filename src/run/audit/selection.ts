import type { Subject } from "../../analysis/analysis.js";
import type { Moments } from "../../analysis/moments.js";
import { mergeMoments, momentsOfColumn } from "../../analysis/moments.js";
import type { Summarizer } from "../../analysis/summarizer.js";
import type { Columns, Rows } from "../../results/rows.js";
import {
  codesIn,
  isFailure,
  joinColumns,
  pickRows,
  realsIn,
  rowCount,
  rowsBetween,
} from "../../results/rows.js";
import { axisKeys, hashWord } from "../../sampling/cubes/hash.js";

/** A successful member, as the run gave it. */
export interface Audited {
  readonly member: number;
  readonly parameters: readonly number[];
  readonly outputs: readonly number[];
  /** Its `solver`. */
  readonly solver: string;
  readonly steps: number;
}

/** The stream of the study's seed that no parameter uses. */
const AUDIT_STREAM = 2 ** 30;

/** A seeded sample of the successful members, and those with each output's extremes. */
export interface Selection {
  readonly moments: readonly Moments[];
  readonly totalSteps: number;
  /** The rows of the members with the smallest hashes, smallest first. */
  readonly sample: Columns;
  /** For each output its minimum, then its maximum. */
  readonly extremes: readonly (Audited | undefined)[];
  /** In a study without outputs, the first member that succeeded and was recorded. */
  readonly trajectory?: { readonly member: Audited; readonly values: readonly number[][] };
}

function auditedAt({ varied, outputs, solvers }: Subject, table: Columns, row: number): Audited {
  const cell = (name: string): number => realsIn(table, name)[row];
  return {
    member: cell("member"),
    parameters: varied.map(cell),
    outputs: outputs.map(cell),
    solver: solvers[codesIn(table, "solver")[row]],
    steps: cell("steps"),
  };
}

function firstTrajectory(subject: Subject, rows: Rows): Selection["trajectory"] {
  const row = codesIn(rows.members, "status").findIndex((status) => !isFailure(status));
  if (row < 0) return undefined;
  const member = auditedAt(subject, rows.members, row);
  const { trajectories } = rowsBetween(rows, member.member, member.member + 1);
  return trajectories && rowCount(trajectories) > 0
    ? { member, values: subject.recorded.map((name) => [...realsIn(trajectories, name)]) }
    : undefined;
}

/** Undefined for a study that is not audited. */
export function auditSelection(subject: Subject): Summarizer<Selection> | undefined {
  const { study, outputs, comparisons } = subject;
  const size = study.audit ?? 0;
  if (size === 0) return undefined;
  const key = axisKeys(study.design.seed ?? 0, AUDIT_STREAM, 1)[0];

  function lowestHashes(table: Columns): Columns {
    const [members, status] = [realsIn(table, "member"), codesIn(table, "status")];
    // Hashes are even over 2³², so this threshold nearly always passes enough of them.
    for (let share = (2 * size + 16) / members.length; ; share *= 4) {
      const threshold = Math.floor((share - 0.5) * 2 ** 32);
      const found: [row: number, hash: number][] = [];
      for (let i = 0; i < members.length; i++) {
        const hash = hashWord(members[i] | 0, key);
        if (hash < threshold && !isFailure(status[i])) found.push([i, hash]);
      }
      if (found.length >= size || share >= 1)
        return pickRows(
          table,
          found
            .sort((a, b) => a[1] - b[1])
            .slice(0, size)
            .map(([row]) => row),
        );
    }
  }

  return {
    of({ rows }) {
      const { members } = rows;
      const moments = outputs.map((name) => momentsOfColumn(realsIn(members, name)));
      const extremes = outputs.flatMap((name, k) =>
        [moments[k].min, moments[k].max].map((value) =>
          moments[k].count > 0 && !comparisons.includes(name)
            ? auditedAt(subject, members, realsIn(members, name).indexOf(value))
            : undefined,
        ),
      );
      const steps = realsIn(members, "steps");
      let totalSteps = 0;
      for (let i = 0; i < steps.length; i++) totalSteps += steps[i];
      const trajectory =
        outputs.length === 0 && rows.trajectories ? firstTrajectory(subject, rows) : undefined;
      return { moments, totalSteps, sample: lowestHashes(members), extremes, trajectory };
    },
    merge: (earlier, later) => ({
      moments: earlier.moments.map((moments, k) => mergeMoments(moments, later.moments[k])),
      totalSteps: earlier.totalSteps + later.totalSteps,
      sample: lowestHashes(joinColumns([earlier.sample, later.sample])),
      extremes: earlier.moments.flatMap(({ min, max }, k) => [
        (later.moments[k].min < min ? later : earlier).extremes[2 * k],
        (later.moments[k].max > max ? later : earlier).extremes[2 * k + 1],
      ]),
      trajectory: earlier.trajectory ?? later.trajectory,
    }),
  };
}

/** In order. Extremes take up to half of the places. */
export function chosenMembers(subject: Subject, { sample, extremes }: Selection): Audited[] {
  const size = subject.study.audit ?? 0;
  const drawn = Array.from({ length: rowCount(sample) }, (_, row) => auditedAt(subject, sample, row));
  const outermost = extremes.filter((row) => row !== undefined).slice(0, size / 2);
  const distinct = new Map([...outermost, ...drawn].map((row) => [row.member, row]));
  return [...distinct.values()].slice(0, size).sort((a, b) => a.member - b.member);
}
