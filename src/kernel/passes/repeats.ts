/** `count` copies of the `period` items from `start` on. */
export interface Repeat {
  readonly start: number;
  readonly period: number;
  readonly count: number;
}

/** Items that must agree before a period is tried. */
const WINDOW = 12;
const MOST_CANDIDATES = 400;
const FEWEST_COPIES = 4;
const SMALLEST_SAVING = 100;
/** Short periods are joined, since each pass of a loop counts against a shader's limit. */
const SHORTEST_BODY = 24;

/** For each position, the next at which the same window of tokens begins; 0 if there is none. */
function recurrences(tokens: Int32Array): Int32Array {
  const next = new Int32Array(tokens.length);
  const latest = new Map<number, number>();
  for (let i = tokens.length - WINDOW; i >= 0; i--) {
    let hash = 0;
    for (let k = 0; k < WINDOW; k++) hash = (Math.imul(hash, 1_000_003) + tokens[i + k]) & 0x3fffffff;
    next[i] = latest.get(hash) ?? 0;
    latest.set(hash, i);
  }
  return next;
}

/** Finds runs that repeat back to back, greedily from the left, taking at each place the one that saves most. */
export function findRepeats(tokens: Int32Array): Repeat[] {
  const next = recurrences(tokens);
  const found: Repeat[] = [];
  for (let start = 0; start < tokens.length; ) {
    let best = { start, period: 1, count: 1 };
    const saving = ({ period, count }: Repeat): number => period * (count - 1);
    for (
      let other = next[start], tried = 0;
      other > 0 && tried < MOST_CANDIDATES;
      other = next[other], tried++
    ) {
      const period = other - start;
      if (start + FEWEST_COPIES * period > tokens.length) break;
      // Most candidates fail here, before they are compared in full.
      const last = start + FEWEST_COPIES * period - 1;
      if (tokens[last] !== tokens[other - 1] || tokens[other + period] !== tokens[start]) continue;
      // Within a run that is already known, a multiple of its period finds nothing new.
      if (period % best.period === 0 && period < saving(best)) continue;
      let end = other;
      while (end < tokens.length && tokens[end] === tokens[end - period]) end++;
      const candidate = { start, period, count: Math.floor((end - start) / period) };
      if (candidate.count >= FEWEST_COPIES && saving(candidate) > saving(best)) best = candidate;
    }
    const joined = Math.min(Math.ceil(SHORTEST_BODY / best.period), Math.floor(best.count / FEWEST_COPIES));
    if (saving(best) < SMALLEST_SAVING) {
      start++;
      continue;
    }
    best = { start, period: joined * best.period, count: Math.floor(best.count / joined) };
    found.push(best);
    start += best.period * best.count;
  }
  return found;
}
