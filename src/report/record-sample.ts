import { ALL_KEYS, keyOf, shareOf } from "../analysis/row-sample.js";
import type { Chunk } from "../analysis/summarizer.js";
import { realsIn } from "../results/rows.js";

const MOST_TIMES = 400;
const MOST_MEMBERS = 1024;
const MOST_CELLS = 300_000;
/** A chunk that kept fewer would, by chance, lower the limit of the whole sample too far. */
const LEAST_SHARE = 1 / 8;

interface History {
  readonly key: number;
  /** The times, and then each recorded value. */
  readonly columns: readonly Float64Array[];
}

/** The records of a uniform sample of members, at evenly thinned times. Of a convergence study, its last level. */
export interface RecordSample {
  readonly histories: readonly History[];
  /** Members that have records, and the most records of one. */
  readonly seen: number;
  readonly longest: number;
  /** Every `stride`th time is kept. */
  readonly stride: number;
  readonly limit: number;
  readonly level: number;
}

function everyNth(values: Float64Array, stride: number): Float64Array {
  const kept = new Float64Array(Math.ceil(values.length / stride));
  for (let i = 0; i < kept.length; i++) kept[i] = values[i * stride];
  return kept;
}

const strideFor = (longest: number): number => 2 ** Math.max(0, Math.ceil(Math.log2(longest / MOST_TIMES)));

/** Lowers the limit until there are few enough histories. `strideOf` gives the stride that one has, or undefined for a view of rows. */
function thinned(
  sample: Omit<RecordSample, "stride">,
  strideOf: (history: History) => number | undefined,
  share = 1,
): RecordSample {
  const stride = strideFor(sample.longest);
  const cellsEach = ((sample.histories[0]?.columns.length ?? 1) * sample.longest) / stride;
  const capacity = share * Math.min(MOST_MEMBERS, Math.max(256, MOST_CELLS / cellsEach));
  let { limit } = sample;
  let kept = sample.histories.filter(({ key }) => key < limit);
  while (kept.length > capacity) {
    limit *= 0.75;
    kept = kept.filter(({ key }) => key < limit);
  }
  const histories = kept.map((history) => {
    const own = strideOf(history);
    return own === stride
      ? history
      : { ...history, columns: history.columns.map((values) => everyNth(values, stride / (own ?? 1))) };
  });
  return { ...sample, histories, stride, limit };
}

export function recordSampleOf(chunk: Chunk, names: readonly string[]): RecordSample {
  const { trajectories } = chunk.rows;
  const [members = [], ...columns] = trajectories
    ? ["member", "t", ...names].map((name) => realsIn(trajectories, name))
    : [];
  const levels = trajectories?.get("level");
  const level = (levels as Float64Array | undefined)?.reduce((a, b) => Math.max(a, b), 0) ?? 0;
  const histories: History[] = [];
  let longest = 0;
  for (let from = 0, to = 0; from < members.length; from = to) {
    while (to < members.length && members[to] === members[from] && levels?.[to] === levels?.[from]) to++;
    if (levels && levels[from] !== level) continue;
    longest = Math.max(longest, to - from);
    histories.push({
      key: keyOf(members[from]),
      columns: columns.map((values) => values.subarray(from, to)),
    });
  }
  return thinned(
    { histories, seen: histories.length, longest, limit: ALL_KEYS, level },
    () => undefined,
    Math.max(shareOf(chunk), LEAST_SHARE),
  );
}

export function mergeRecordSamples(earlier: RecordSample, later: RecordSample): RecordSample {
  if (earlier.level !== later.level) return later.level > earlier.level ? later : earlier;
  const fromEarlier = new Set(earlier.histories);
  return thinned(
    {
      histories: [...earlier.histories, ...later.histories],
      seen: earlier.seen + later.seen,
      longest: Math.max(earlier.longest, later.longest),
      limit: Math.min(earlier.limit, later.limit),
      level: later.level,
    },
    (history) => (fromEarlier.has(history) ? earlier : later).stride,
  );
}
