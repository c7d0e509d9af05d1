// The unit that the command chooses, runs and saves.
import type { Tuning } from "./entrant.js";
import type { Entry } from "./results.js";

export interface Session extends Tuning {
  /** The folder of a built checkout, or a commit, that `host` compares with. */
  readonly against: string;
  /** Reports a side that could not be measured. The others go on. */
  leaveOut(name: string, reason: unknown): void;
}

export type Measured = Pick<Entry, "adapter" | "targetError" | "subject" | "rival">;

export interface Task {
  readonly case: string;
  readonly variant?: string;
  readonly rivals: readonly string[];
  /** `earlier` are the task's committed entries. */
  measure(rivals: readonly string[], session: Session, earlier?: readonly Entry[]): Promise<Measured[]>;
}

/** Words narrow the cases, the variants and the rivals, each apart. What no word names is taken whole. */
export function chosen<T extends Omit<Task, "measure">>(tasks: readonly T[], words: readonly string[]): T[] {
  const namesOf = [(task: T) => [task.case], (task: T) => [task.variant ?? ""], (task: T) => task.rivals];
  const named = namesOf.map((names) => tasks.flatMap(names).filter((name) => words.includes(name)));
  const unknown = words.find((word) => !named.flat().includes(word));
  if (unknown) {
    const known = new Set(namesOf.flatMap((names) => tasks.flatMap(names)).filter(Boolean));
    throw new Error(`"${unknown}" is neither a benchmark nor one of: ${[...known].join(", ")}.`);
  }
  return tasks
    .filter((task) =>
      namesOf.every(
        (names, k) => named[k].length === 0 || names(task).some((name) => named[k].includes(name)),
      ),
    )
    .map((task) => ({
      ...task,
      rivals: task.rivals.filter((name) => named[2].length === 0 || words.includes(name)),
    }));
}
