// Refuses a study whose results, or whose Newton matrix, would be too large.
import { checkLimit, LIMITS } from "../input/limits.js";
import { InputError, Place } from "../input/place.js";
import { RADAU5 } from "../methods/implicit/radau5.js";
import { checkFill, tooCoupled } from "../model/size.js";
import type { Problem } from "../problem/problem.js";
import { formOf } from "../problem/problem.js";
import type { Design } from "../sampling/design.js";
import type { Recording, Simulation } from "../simulation/simulation.js";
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
    time?.breakpoints?.length ?? 0,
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

/** The fewest nodes for one multiplication that `checkFill` counts. Collocation also has complex factors. */
const NODES_A_PRODUCT: Readonly<Record<string, number>> = { radau5: 20, gauss4: 16 };
const REAL_NODES_A_PRODUCT = 4;

/** An implicit method factors the Jacobian of the rates. */
export function checkNewtonSize(
  { problem, method, budget }: Pick<Simulation, "problem" | "method" | "budget">,
  place: Place,
): void {
  const equations = formOf(problem).newtonRows?.(problem);
  if (!equations) return;
  const columns = new Map(problem.state.map((state, j) => [state, j]));
  const remedy = "Choose an explicit method.";
  // Each pair of entries off the diagonal takes a multiplication, so a matrix with too many need not be finished.
  let entries = -columns.size;
  const pattern = problem.state.map((_, i) => {
    const row = symbolsOf(equations.slice(i, i + 1)).flatMap((found) => columns.get(found) ?? []);
    entries += row.length;
    if (entries > 2 * LIMITS.factorProducts) throw tooCoupled(row.length, place, remedy);
    return row;
  });
  const products = checkFill(pattern, pattern.length, place, remedy);
  const nodes = products * (NODES_A_PRODUCT[method.name] ?? REAL_NODES_A_PRODUCT);
  budget.check("kernel", nodes, "An explicit method needs no factors, and so has a smaller kernel. ");
}

const verdicts = new WeakMap<Problem, boolean>();

/** The same test, for the implicit method of the fallback. */
export function fitsImplicitMethod({ problem, budget }: Simulation): boolean {
  if (!verdicts.has(problem)) {
    try {
      checkNewtonSize({ problem, budget, method: RADAU5 }, new Place());
      verdicts.set(problem, true);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      verdicts.set(problem, false);
    }
  }
  return verdicts.get(problem) as boolean;
}
