// Finds the setting that gives an error, and the size of ensemble that takes a time.
import { type Candidate, CHECKED, type Solver } from "./solver.js";

export interface Trial {
  readonly setting: number;
  readonly error: number;
  readonly seconds: number;
}

const MOST_TRIALS = 12;
/** An error between this share of the target and the target itself ends the search. */
const NEAR = 0.8;
const LOOSEST_TOLERANCE = 0.03;
/** A solver that needs longer for the checked members is not pushed further. */
const SLOWEST_SECONDS = 5;

/** The loosest setting found whose error is within the target. Throws if there is none. */
export async function tuneSetting(
  attempt: (setting: number) => Promise<Omit<Trial, "setting">>,
  target: number,
  { fixed, tightest = 3e-14 }: Pick<Candidate, "fixed" | "tightest">,
  first = fixed ? fixed.end / 200 : target / 10,
): Promise<Trial> {
  const allowed = (setting: number): number =>
    fixed
      ? fixed.end / Math.max(1, Math.round(fixed.end / setting))
      : Math.min(LOOSEST_TOLERANCE, Math.max(tightest, setting));
  const tried = new Set<number>();
  // The answer lies between these two.
  let passing: Trial | undefined;
  let failing: Trial | undefined;
  let setting = allowed(first);
  while (tried.size < MOST_TRIALS && !tried.has(setting)) {
    const trial = { setting, ...(await attempt(setting)) };
    tried.add(setting);
    if (trial.error <= target) passing = trial;
    else failing = trial;
    if (passing ? passing.error > NEAR * target : tried.size > 1 && trial.seconds > SLOWEST_SECONDS) break;

    // error ∝ step^order, or error ∝ tolerance
    const factor = ((Math.sqrt(NEAR) * target) / trial.error) ** (1 / (fixed?.order ?? 1));
    const reach = fixed ? 4 : 100;
    setting = allowed(setting * Math.min(reach, Math.max(1 / reach, factor)));
    if (passing && failing && !(passing.setting < setting && setting < failing.setting))
      setting = allowed(Math.sqrt(passing.setting * failing.setting));
  }
  if (!passing) throw new Error(`its error stays at ${failing?.error.toExponential(1)}`);
  return passing;
}

/** Grows or shrinks an ensemble until it takes about so long, and gives its last run. */
export async function tuneSize(
  solve: (members: number) => ReturnType<Solver["solve"]>,
  seconds: number,
  { chunk, mostMembers = 2 ** 26 }: Pick<Candidate, "chunk" | "mostMembers">,
  guess = CHECKED,
) {
  const unit = chunk ?? CHECKED - 1;
  // The largest size of the form 16 k + 1 that whole chunks hold.
  const allowed = (count: number): number =>
    Math.max(CHECKED, unit * Math.max(1, Math.round(Math.min(count, mostMembers) / unit)) - (CHECKED - 2));
  for (let [members, mayShrink, expected] = [allowed(guess), true, Infinity]; ; mayShrink = false) {
    let run = await solve(members);
    // Time grows no faster than the size, so a run that takes much longer was disturbed.
    if (run.seconds > 1.5 * expected) run = await solve(members);
    const isShort = run.seconds < 0.7 * seconds;
    const scaled = members * Math.min(100, seconds / run.seconds);
    // A small ensemble's time is mostly its start, and says little of its rate.
    const next = allowed(isShort ? Math.max(scaled, members + 2 * unit) : scaled);
    if (next === members || !(isShort || (mayShrink && run.seconds > 2 * seconds)))
      return { ...run, members };
    [members, expected] = [next, run.seconds * Math.max(1, next / members)];
  }
}
