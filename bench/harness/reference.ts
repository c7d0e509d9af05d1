import { cached } from "./files.js";
import { type Candidate, CHECKED, type Columns } from "./solver.js";

/** The checked members as a candidate solves them at a very tight setting. */
export function referenceBy(candidate: Candidate, setting: number): Promise<Columns> {
  return cached(["reference", candidate.identity, setting], async () => {
    const solver = candidate.open();
    const { columns } = await solver.solve(CHECKED, setting).finally(solver.close);
    if (!columns.flat().every(Number.isFinite)) throw new Error("a member of the reference failed");
    return columns;
  });
}
