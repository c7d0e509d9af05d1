/** Whether to run tests that need something from outside. Without it they skip, except in CI. */
export function available(found: boolean, what: string): boolean {
  if (!found && process.env.CI) throw new Error(`CI needs ${what}.`);
  return found;
}
