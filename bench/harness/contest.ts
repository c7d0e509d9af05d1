// Times a subject against its rivals, all in the same rounds.
import { alternate } from "./alternate.js";
import { type Entrant, entrantOf, type Terms } from "./entrant.js";
import { type Entry, timingOf } from "./results.js";
import type { Side } from "./solver.js";
import { median } from "./statistics.js";
import type { Task } from "./task.js";

const SHORTEST_SECONDS = 0.35;

export interface Contest extends Pick<Entry, "case" | "variant" | "adapter"> {
  readonly terms: () => Terms | Promise<Terms>;
  readonly subject: Side;
  readonly rivals: readonly Side[];
  /** All sides get the largest of their ensembles. */
  readonly sameMembers?: boolean;
}

export function contest({ subject, rivals, adapter, sameMembers, ...work }: Contest): Task {
  return {
    case: work.case,
    variant: work.variant,
    rivals: rivals.map(({ name }) => name),
    async measure(wanted, session, earlier = []) {
      const lastOf = ({ name }: Side) =>
        earlier.flatMap(({ subject, rival }) => [subject, rival]).find((timing) => timing?.name === name);
      const terms = await work.terms();
      const field: (Entrant & { name: string; version: string })[] = [];
      const enter = async (side: Side) =>
        field.push({
          name: side.name,
          version: side.setUp(),
          ...(await entrantOf(side, terms, session, lastOf(side))),
        });
      try {
        await enter(subject);
        for (const side of rivals.filter(({ name }) => wanted.includes(name)))
          await enter(side).catch((reason) => session.leaveOut(side.name, reason));
        const largest = Math.max(...field.map(({ members }) => members));
        const sizes = field.map(({ members }) => (sameMembers ? largest : members));
        const runs = await alternate(
          field.map(
            ({ solver, setting }, k) =>
              () =>
                solver.solve(sizes[k], setting),
          ),
        );
        for (const [k, { name, candidate }] of field.entries())
          if (candidate.startsAfresh && median(runs[k].map(({ seconds }) => seconds)) < SHORTEST_SECONDS)
            console.error(`  The runs of ${name} were so short that their start counts. Measure this again.`);
        const [ours, ...theirs] = field.map(({ name, version, candidate, setting, error }, k) =>
          timingOf({ name, version, candidate: candidate.label, setting, error, members: sizes[k] }, runs[k]),
        );
        const targetError = terms.setting ? undefined : terms.error;
        return theirs.map((rival) => ({ adapter, targetError, subject: ours, rival }));
      } finally {
        for (const { solver } of field) solver.close?.();
      }
    },
  };
}
