// The host's arithmetic on times, in f64.

/** Ticks; later than any run ends. */
export const NEVER = 1e30;

/** A kernel's clock. */
export interface Ticks {
  /** The time of tick 0, and the length of a tick. */
  readonly origin: number;
  readonly tick: number;
  /** Whether the fraction of a tick is an f32. */
  readonly single: boolean;
}

/** Part 0 or 1 of the instant for a time. One within rounding of a tick is on it: 0.3 is three steps of 0.1. */
export function instantPart(time: number, part: number, { origin, tick, single }: Ticks): number {
  const exact = (time - origin) / tick;
  if (!(Math.abs(exact) < NEVER)) return part === 0 ? NEVER : 0;
  const slack = (2 * Number.EPSILON * (Math.abs(time) + Math.abs(origin))) / tick;
  const ticks = Math.abs(exact - Math.round(exact)) <= slack ? Math.round(exact) : exact;
  const whole = Math.floor(ticks);
  const fraction = single ? Math.fround(ticks - whole) : ticks - whole;
  return part === 0 ? whole + Math.floor(fraction) : fraction % 1;
}

export interface RecordTimes {
  /** Ascending. */
  readonly times: Float64Array;
  /** Each member's last row is at its own end, in place of the times from there on. */
  readonly toEnd: boolean;
  /** Only members below this are recorded. */
  readonly members: number;
}

/** Without anything else that the object has. */
export const recordTimesOf = ({ times, toEnd, members }: RecordTimes): RecordTimes => ({
  times,
  toEnd,
  members,
});

/** How many rows a member has if it reaches its end. */
export function rowsUntil({ times, toEnd }: RecordTimes, end: number, start: number): number {
  const slack = 4 * Number.EPSILON * Math.max(Math.abs(end), Math.abs(start));
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (toEnd ? times[middle] < end - slack : times[middle] <= end + slack) low = middle + 1;
    else high = middle;
  }
  return low + Number(toEnd);
}
