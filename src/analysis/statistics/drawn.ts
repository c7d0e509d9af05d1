// The members that count as draws from the parameters' distributions.

import type { Columns, Rows } from "../../results/rows.js";
import { pickRows, realsIn } from "../../results/rows.js";
import type { Subject } from "../analysis.js";
import { blockRows } from "../sensitivity/design.js";

/** The rows that are a block's A or B. The others repeat their values, and are no new draws. */
function baseRows(members: Float64Array, length: number): Int32Array {
  const rows = new Int32Array(members.length);
  let count = 0;
  for (let i = 0; i < members.length; i++) {
    const row = members[i] - length * Math.floor(members[i] / length);
    if (row === 0 || row === length - 1) rows[count++] = i;
  }
  return rows.subarray(0, count);
}

/** The columns `status` and `names`: of the reference solutions in a convergence study, and of A and B in Saltelli's design. */
export function drawnColumns(
  subject: Subject,
  { members, reference = members }: Rows,
  names: readonly string[],
): Columns {
  const read = new Map(["status", ...names].map((name) => [name, realsIn(reference, name)]));
  return subject.study.design.type === "saltelli"
    ? pickRows(read, baseRows(realsIn(reference, "member"), blockRows(subject)))
    : read;
}
