// Finds a solver's best candidate and setting for an error, and times it.
import { availableParallelism } from "node:os";
import { rmsError } from "../measure.js";
import { CHECKED, ERRORS } from "./cases.js";
import { startDriver } from "./driver.js";

const TIMED_SECONDS = 0.5;
/** A solver that needs longer for the checked members is not pushed further. */
const SLOWEST_SECONDS = 0.4;
const MOST_MEMBERS = 2 ** 24;

const miss = (error, target) => Math.abs(Math.log(error / target));
export const reaches = (error, target) => error < 3 * target;

/** The rate at exactly the target, by the method's order. An error far below the target earns a factor of two at most. */
function rateAt(target, { members, seconds, error }, { order }, work) {
  return (members / seconds) * (work.step ? 1 : Math.min(2, target / error) ** (1 / order));
}

async function trial(driver, exact, members, setting) {
  const { seconds, columns } = await driver.solve(members, setting);
  const error = columns.flat().includes(null) ? Number.POSITIVE_INFINITY : rmsError(columns, exact);
  return { members, setting, seconds, error };
}

async function findSetting(driver, { solver, work, exact, precision }, candidate, guess) {
  const [target, tried] = [ERRORS[precision], []];
  const tightest = candidate.real === "float" ? 1e-7 : (solver.tightest?.[precision] ?? 3e-14);
  const allowed = (value) =>
    candidate.fixed ? work.end / Math.ceil(work.end / value) : Math.min(0.03, Math.max(tightest, value));
  let setting = work.step ?? guess ?? allowed(candidate.fixed ? work.end / 200 : target / 10);
  while (tried.length < 7 && !tried.some((other) => other.setting === setting)) {
    const { error, seconds } = tried[tried.push(await trial(driver, exact, CHECKED, setting)) - 1];
    if (work.step || miss(error, target) < 0.25) break;
    if (candidate.fixed && seconds > SLOWEST_SECONDS && error > target && error < 0.01) break;
    const factor = (target / error) ** (candidate.fixed ? 1 / candidate.order : 0.9);
    setting = allowed(setting * Math.max(factor, candidate.fixed ? 1 / 4 : 1e-3));
  }
  const best = tried.reduce((one, other) =>
    miss(other.error, target) < miss(one.error, target) ? other : one,
  );
  if (!(best.error < 0.1)) throw new Error("it does not converge");
  return best.setting;
}

/** Grows the ensemble until it takes about that long. The checked members are always among its own. */
async function sized(driver, { solver, exact }, { chunk }, setting, seconds, members) {
  const most = solver.mostMembers ?? MOST_MEMBERS;
  // A solver that works in chunks gets just enough members to fill them, on every core.
  const unit = chunk ? chunk * availableParallelism() : CHECKED - 1;
  for (let count = members; ; ) {
    const whole = unit * Math.max(1, Math.round(Math.min(count, most) / unit));
    const size = whole + 1 - (chunk ? CHECKED - 1 : 0);
    const found = await trial(driver, exact, size, setting);
    if (found.seconds > 0.6 * seconds || count >= most) return found;
    count = Math.max(whole + unit, size * Math.min(200, seconds / found.seconds));
  }
}

function launch({ solver, work, precision, adapter }, candidate, cold) {
  return solver.launch(work, { ...candidate, precision, adapter, cold });
}

/** The fastest of the candidates that reach the error, or of all if none does. */
export async function tune(entry, candidates) {
  const [target, tried, failed] = [ERRORS[entry.precision], [], []];
  for (const candidate of candidates) {
    let driver;
    try {
      driver = startDriver(launch(entry, candidate, false));
      const like = tried.findLast(
        (other) => !candidate.fixed && !other.candidate.fixed && other.candidate.method === candidate.method,
      );
      const setting = await findSetting(
        driver,
        entry,
        candidate,
        like?.setting > 1e-6 ? like.setting : undefined,
      );
      const found = await sized(driver, entry, candidate, setting, TIMED_SECONDS / 2, CHECKED);
      tried.push({ candidate, ...found, rate: rateAt(target, found, candidate, entry.work) });
    } catch (error) {
      failed.push({ candidate, reason: error.message });
    } finally {
      driver?.close();
    }
  }
  if (tried.length === 0) throw new Error(failed[0].reason);
  const reaching = tried.filter(({ error }) => reaches(error, target));
  const best = (reaching.length > 0 ? reaching : tried).reduce((one, other) =>
    other.rate > one.rate ? other : one,
  );
  return { ...best, tried, failed };
}

/** The cold start, from a new process to the checked members' results, and then the better of two timed runs. */
export async function time(entry, { candidate, setting, members, seconds }) {
  const command = launch(entry, candidate, entry.cold);
  const started = performance.now();
  const driver = startDriver(command);
  try {
    await driver.solve(CHECKED, setting);
    const cold = (performance.now() - started) / 1000 + (command.buildSeconds ?? 0);
    const first = await sized(
      driver,
      entry,
      candidate,
      setting,
      TIMED_SECONDS,
      (members * TIMED_SECONDS) / seconds,
    );
    const second =
      first.seconds < 2 * TIMED_SECONDS ? await trial(driver, entry.exact, first.members, setting) : first;
    const found = second.seconds < first.seconds ? second : first;
    const target = ERRORS[entry.precision];
    const extrapolated = !entry.work.step && !reaches(found.error, target);
    return {
      candidate,
      ...found,
      cold: entry.cold ? cold : undefined,
      extrapolated,
      rate: rateAt(target, found, candidate, entry.work),
    };
  } finally {
    driver.close();
  }
}
