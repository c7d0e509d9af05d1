// What a run keeps of a failed member. It is stored with the counts, so its keys are part of the format.
import { STATUSES, STIFF, type Status } from "../../kernel/status.js";
import type { Outcome } from "../../simulation/host/outcome.js";

/** How one solution of a member ended. */
export interface Ending {
  readonly status: Status;
  readonly reached: number;
  readonly steps: number;
}

export interface Attempt extends Ending {
  /** As in the `solver` column. */
  readonly solver: string;
}

export interface Failure extends Attempt {
  readonly member: number;
  /** In a convergence study. */
  readonly level?: number;
  /** The flags of the tables that it read beyond their ends. */
  readonly outsideTables: number;
  /** What the fallback tried. The last of them gave the member's row. */
  readonly retries: readonly Attempt[];
}

/** What the solution shows where it fails. */
export interface Cause {
  /** It follows "There". */
  readonly fact: string;
  readonly remedy: string;
  /** An operand at the edge of its domain, which the model may reach whatever the solver does. */
  readonly atEdge?: boolean;
}

/** Sentences on the first member with each failure, and on the first without a value for each output. */
export interface Findings {
  readonly failures: Partial<Record<Status, string>>;
  readonly outputs: readonly (string | undefined)[];
}

export const endingOf = ({ status, reached, steps }: Outcome, row = 0): Ending => ({
  status: STATUSES[status[row] - 1],
  reached: reached[row],
  steps: steps[row],
});

export const succeeded = ({ status }: Ending): boolean => status === "ok" || status === "stopped";

export function failureOf(
  member: number,
  outcome: Outcome,
  row: number,
  labels: readonly string[],
  level?: number,
): Failure {
  const attemptOf = ([own, i]: readonly [Outcome, number]): Attempt => ({
    ...endingOf(own, i),
    solver: labels[own.solver[i]] ?? "",
  });
  const retries = (outcome.attempts ?? [])
    .map((attempt) => [attempt.outcome, attempt.indices.indexOf(member)] as const)
    .filter(([, i]) => i >= 0)
    .slice(1);
  return {
    member,
    ...(level !== undefined && { level }),
    ...attemptOf([outcome, row]),
    outsideTables: outcome.outsideTables[row],
    retries: retries.filter(([{ status }, i]) => status[i] !== STIFF).map(attemptOf),
  };
}
