export const ROUNDS = 5;

/** Runs the actions in turn, so that a busy spell hits all alike. Gives each one's results, round by round. */
export async function alternate<T>(actions: readonly (() => Promise<T>)[], rounds = ROUNDS): Promise<T[][]> {
  const results = actions.map((): T[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [k, action] of actions.entries()) results[k].push(await action());
  return results;
}
