// `keep: N` gives rows to the first N members, and to the first N of the later ones that fail.
import { forEachStretch } from "../simulation/host/stretches.js";
import { codesIn, isFailure, mapTables, pickRows, type Rows, realsIn, rowsBetween } from "./rows.js";

export interface Kept {
  readonly rows: Rows;
  /** The members among them that are kept for having failed. */
  readonly failed: number;
}

/** `room` is how many more failed members may have rows. One that fails at any level of a convergence study keeps them all. */
export function keptRows(rows: Rows, keep: number, room: number): Kept {
  const [members, status] = [realsIn(rows.members, "member"), codesIn(rows.members, "status")];
  if (members.length === 0 || members[members.length - 1] < keep) return { rows, failed: 0 };
  const failed = new Set<number>();
  forEachStretch(status, (code, from, to) => {
    for (let i = from; isFailure(code) && i < to && failed.size < room; i++)
      if (members[i] >= keep) failed.add(members[i]);
  });
  const end = [...failed].at(-1) ?? keep - 1;
  const kept = mapTables(rowsBetween(rows, 0, end + 1), (columns) => {
    const chosen: number[] = [];
    for (const [i, member] of realsIn(columns, "member").entries())
      if (member < keep || failed.has(member)) chosen.push(i);
    return pickRows(columns, chosen);
  });
  return { rows: kept, failed: failed.size };
}
