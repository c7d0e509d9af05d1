// Contributors in words, for the command and the report.
import type { Row } from "./analysis.js";

const MOST_NAMED = 4;
const LEAST_NAMED = 0.02;

/** Of one output's rows, the largest first. */
export const chiefCauses = (rows: readonly Row[]): Row[] =>
  rows
    .filter(({ share }) => share !== null)
    .sort((a, b) => Number(b.share) - Number(a.share))
    .filter(({ share }, k) => k < MOST_NAMED && Number(share) >= LEAST_NAMED);

/** What must be said beside one output's shares, as a clause. */
export function caveatOn(rows: readonly Row[]): string | undefined {
  const rest = 1 - rows.reduce((sum, { share }) => sum + Number(share), 0);
  if (rows[0]._note === "rare event")
    return "shares come out too low for so rare an event, so look at the output that it compares";
  if (rows[0]._note === "overlapping") return "the shares overlap, since parameters are correlated";
  return rows[0]._note === "interactions"
    ? `${Math.round(100 * rest)}% is left to interactions, which a saltelli design would trace`
    : undefined;
}
