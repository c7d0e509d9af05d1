// Refuses a study whose results, or whose Newton matrix, would be too large.
import { checkLimit, LIMITS } from "../input/limits.js";
import type { Place } from "../input/place.js";
import { checkFill } from "../model/size.js";
import type { Problem } from "../problem/problem.js";
import { formOf } from "../problem/problem.js";
import type { Design } from "../sampling/design.js";
import type { Recording } from "../simulation/simulation.js";
import { symbolsOf } from "../symbolic/graph.js";
import type { StudySpec } from "./schema.js";

const GIGABYTE = 1e9;
const FIXED_COLUMNS = 6;

function checkBytes(numbers: number, place: Place, remedy: string): void {
  checkLimit(
    Math.ceil((8 * numbers) / GIGABYTE),
    LIMITS.resultBytes / GIGABYTE,
    "GB of results",
    place,
    remedy,
  );
}

/** The members that have rows, at most. */
export const mostStoredMembers = ({ size }: Design, { keep }: Pick<StudySpec, "keep">): number =>
  Math.min(size, 2 * (keep ?? size));

export function checkStudySize(
  { outputs = {}, time, record, keep }: StudySpec,
  design: Design,
  place: Place,
): void {
  const count = Object.keys(outputs).length;
  checkLimit(count, LIMITS.outputs, "outputs", place.at("outputs"), "Ask for fewer, or use `record`.");
  checkLimit(
    time.breakpoints?.length ?? 0,
    LIMITS.breakpoints,
    "breakpoints",
    place.at("time", "breakpoints"),
    "Keep those at which a load jumps.",
  );
  checkLimit(
    Object.keys(record?.values ?? {}).length,
    LIMITS.recordedValues,
    "recorded values",
    place.at("record", "values"),
    "Record fewer.",
  );
  checkBytes(
    mostStoredMembers(design, { keep }) * (design.names.length + count + FIXED_COLUMNS),
    place.at("design"),
    "Run fewer members, or store the rows of only a few with `keep`.",
  );
}

export function checkRecordingSize(
  { times, values, members }: Recording,
  stored: number,
  place: Place,
): void {
  const numbers = times.length * (values.length + 2);
  checkLimit(
    numbers,
    LIMITS.recordedNumbers,
    "recorded numbers a member",
    place,
    "Record fewer values, or less often.",
  );
  checkBytes(numbers * Math.min(members, stored), place, "Record less, or only the first few `members`.");
}

/** An implicit method factors the Jacobian of the rates. */
export function checkNewtonSize(problem: Problem, place: Place): void {
  const equations = formOf(problem).newtonRows?.(problem);
  if (!equations) return;
  const columns = new Map(problem.state.map((state, j) => [state, j]));
  const pattern = problem.state.map((_, i) =>
    symbolsOf(equations.slice(i, i + 1)).flatMap((found) => columns.get(found) ?? []),
  );
  checkFill(pattern, pattern.length, place, "Choose an explicit method.");
}
