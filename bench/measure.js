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

/** The tolerance at which `errorAt` comes nearest to the target, by the secant rule on logarithms. */
async function toleranceFor(errorAt, target) {
  const tried = [];
  for (let tolerance = target; tried.length < 8 && !(tried.at(-1)?.miss < 0.03); ) {
    const error = await errorAt(tolerance);
    tried.push({ tolerance, error, miss: Math.abs(Math.log(target / error)) });
    tolerance = Math.min(0.1, tolerance * (target / error) ** 0.8);
  }
  return tried.reduce((best, other) => (other.miss < best.miss ? other : best));
}

/** A row that compares two solvers, each a function of the members and the tolerance. Errors are found on fewer members. */
export async function atEqualError(solvers, exact, target, members) {
  const sides = [];
  for (const [name, open] of Object.entries(solvers)) {
    const { tolerance, error } = await toleranceFor(async (trial) => {
      const solver = await open(exact[0].length, trial);
      const found = await solver.solve();
      await solver.close();
      return rmsError(found, exact);
    }, target);
    sides.push({ name, error, ...(await open(members, tolerance)) });
  }
  const times = await timed(
    sides.map(({ solve }) => solve),
    3,
  );
  for (const side of sides) await side.close();
  const cells = sides.flatMap(({ name, error }, k) => [
    [`${name} error`, error.toExponential(1)],
    [`${name} /s`, perSecond(members, times[k].seconds)],
  ]);
  return { ...Object.fromEntries(cells), ratio: (times[1].seconds / times[0].seconds).toFixed(2) };
}

export const perSecond = (members, seconds) => Math.round(members / seconds).toLocaleString("en");
