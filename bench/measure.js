const REPEATS = 3;

/** The best of a few runs, after one to warm up. */
export async function timed(action) {
  let [result, seconds] = [await action(), Number.POSITIVE_INFINITY];
  for (let i = 0; i < REPEATS; i++) {
    const started = performance.now();
    result = await action();
    seconds = Math.min(seconds, (performance.now() - started) / 1000);
  }
  return { result, seconds };
}

/** The root mean square difference of two sets of columns. */
export function rmsError(found, exact) {
  let [squares, count] = [0, 0];
  for (const [k, column] of exact.entries()) {
    for (const [i, value] of column.entries()) squares += (found[k][i] - value) ** 2;
    count += column.length;
  }
  return Math.sqrt(squares / count);
}

/** The tolerance at which `errorAt` meets the target, by the secant rule on logarithms. */
export async function toleranceFor(errorAt, target) {
  let tolerance = target;
  for (let pass = 0; pass < 6; pass++) {
    const ratio = target / (await errorAt(tolerance));
    if (Math.abs(Math.log(ratio)) < 0.03) break;
    tolerance *= ratio;
  }
  return tolerance;
}

export const perSecond = (members, seconds) => Math.round(members / seconds).toLocaleString("en");
