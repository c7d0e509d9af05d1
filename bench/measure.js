/** The best of a few runs of each action, after one to warm up. They take turns, so a busy spell hits all alike. */
export async function timed(actions, repeats = 5) {
  const best = [];
  for (const action of actions) best.push({ result: await action(), seconds: Number.POSITIVE_INFINITY });
  for (let i = 0; i < repeats; i++) {
    for (const [k, action] of actions.entries()) {
      const started = performance.now();
      // A peer in another process reports its own time, without its start-up.
      const { seconds = (performance.now() - started) / 1000 } = await action();
      best[k].seconds = Math.min(best[k].seconds, seconds);
    }
  }
  return best;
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
