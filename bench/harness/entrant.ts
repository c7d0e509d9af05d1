// Makes a side ready to be timed: its fastest candidate, at its setting, on an ensemble of a good size.
import { alternate } from "./alternate.js";
import { cached } from "./files.js";
import type { Timing } from "./results.js";
import { type Candidate, CHECKED, type Columns, type Side, type Solver } from "./solver.js";
import { median, rmsError } from "./statistics.js";
import { type Trial, tuneSetting, tuneSize } from "./tune.js";

/** Sides are compared at equal error, or else at one given setting. */
export type Terms =
  | { readonly error: number; readonly exact: Columns; readonly setting?: number }
  | { readonly error?: undefined; readonly exact?: undefined; readonly setting: number };

export interface Tuning {
  /** Choose among the candidates again. */
  readonly retune: boolean;
  /** Multiplies the length of every timed run. */
  readonly stretch: number;
}

export interface Entrant {
  readonly candidate: Candidate;
  readonly solver: Solver;
  readonly setting: number;
  readonly error?: number;
  readonly members: number;
  readonly rate: number;
}

/** An error that has fallen by this factor since it was tuned is tuned again. */
const DRIFT = 1.1;

/** How long a timed run should take. Those of a race among candidates are shorter. */
const runSeconds = ({ startsAfresh }: Candidate, racing: boolean): number =>
  startsAfresh ? (racing ? 0.5 : 1.5) : 0.25;

async function enter(
  candidate: Candidate,
  terms: Terms,
  stretch: number,
  { racing = false, last }: { racing?: boolean; last?: Timing },
): Promise<Entrant> {
  const solver = candidate.open();
  const errorOf = (columns: Columns): number => rmsError(columns, terms.exact ?? columns);
  const attempt = async (setting: number): Promise<Trial> => {
    const { columns, seconds } = await solver.solve(CHECKED, setting);
    return { setting, seconds, error: errorOf(columns) };
  };
  async function tune(): Promise<Trial> {
    if (terms.error === undefined) return attempt(terms.setting);
    return terms.setting
      ? attempt(terms.setting)
      : tuneSetting(attempt, terms.error, candidate, last?.setting);
  }
  const key = [candidate.identity, terms];
  try {
    // A peer may compile in its first run, which would mislead the search for a size.
    if (!candidate.startsAfresh) await attempt((await cached(["setting", key], tune)).setting);
    for (let afresh = false; ; afresh = true) {
      const trial = await cached(["setting", key], tune, afresh);
      const guess = await cached(["members", key], async () => last?.members ?? CHECKED);
      const { members, seconds, columns } = await tuneSize(
        (count) => solver.solve(count, trial.setting),
        stretch * runSeconds(candidate, racing),
        candidate,
        stretch * guess,
      );
      await cached(["members", key], async () => members / stretch, true);
      const error = errorOf(columns);
      const misses = error > (terms.error ?? 0);
      if (!afresh && (misses || DRIFT * error < trial.error)) continue;
      if (misses) throw new Error(`its error is ${error.toExponential(1)}`);
      const { setting } = trial;
      return { candidate, solver, setting, members, rate: members / seconds, ...(terms.exact && { error }) };
    }
  } catch (error) {
    solver.close?.();
    throw error;
  }
}

/** The label of the fastest candidate. Those that come near it in a first run race again. */
async function race({ name, candidates }: Side, terms: Terms): Promise<string> {
  let field: Entrant[] = [];
  for (const candidate of candidates) {
    try {
      const entrant = await enter(candidate, terms, 1, { racing: true });
      console.error(`  ${name}, ${candidate.label}: ${entrant.rate.toPrecision(2)} members a second`);
      field.push(entrant);
    } catch (error) {
      console.error(`  ${name}, ${candidate.label} is out, since ${(error as Error).message}`);
    }
    const least = Math.max(...field.map(({ rate }) => rate)) / 2;
    for (const { solver, rate } of field) if (rate < least) solver.close?.();
    field = field.filter(({ rate }) => rate >= least);
  }
  if (field.length === 0) throw new Error("no candidate reaches the error");
  try {
    if (field.length === 1) return field[0].candidate.label;
    const rates = await alternate(
      field.map(
        ({ solver, members, setting }) =>
          async () =>
            members / (await solver.solve(members, setting)).seconds,
      ),
      3,
    );
    const medians = rates.map(median);
    return field[medians.indexOf(Math.max(...medians))].candidate.label;
  } finally {
    for (const { solver } of field) solver.close?.();
  }
}

/** The entrant has had a run to warm up. The caller closes its solver. `last` is the side's committed timing, whose choice stands. */
export async function entrantOf(
  side: Side,
  terms: Terms,
  { retune, stretch }: Tuning,
  last?: Timing,
): Promise<Entrant> {
  const { candidates } = side;
  const labelled = (wanted?: string) => candidates.find(({ label }) => label === wanted);
  const key = ["fastest", candidates.map(({ identity }) => identity), terms];
  const standing = candidates.length === 1 ? candidates[0] : retune ? undefined : labelled(last?.candidate);
  const fastest = standing ?? labelled(await cached(key, () => race(side, terms), retune)) ?? candidates[0];
  return enter(fastest, terms, stretch, fastest.label === last?.candidate ? { last } : {});
}
