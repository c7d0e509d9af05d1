import type { Columns } from "../results/rows.js";
import {
  codesIn,
  isFailure,
  joinColumns,
  joinValues,
  pickRows,
  pickValues,
  realsIn,
} from "../results/rows.js";
import { forEachStretch } from "../simulation/host/stretches.js";
import type { Chunk } from "./summarizer.js";

export const ALL_KEYS = 1 << 30;

/** A random-looking number below `ALL_KEYS`. Taking every nth row would alias with a grid or a Sobol design. */
export function keyOf(index: number): number {
  let bits = (index | 0) ^ 0x1e3779b9;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 2;
}

const MOST_ROWS = 2 ** 14;
const MOST_CELLS = 2 ** 21;
/** What a chunk keeps at least, so that a rare kind of row is kept whole. */
const FEWEST_ROWS = 256;

/** The share of a full sample that a chunk keeps. That is twice what it would have if the study ended with it. */
export const shareOf = ({ first, end }: Chunk): number => Math.min(1, (2 * (end - first)) / end);

/** A uniform sample of bounded size: the rows whose key is under a limit, which halves when they are too many. */
export interface RowSample {
  /** The most rows that it holds. */
  readonly capacity: number;
  /** The rows that it stands for. */
  readonly seen: number;
  readonly limit: number;
  readonly keys: Float64Array;
  readonly columns: Columns;
}

function rowsUnder(keys: Float64Array, limit: number): number[] {
  const rows: number[] = [];
  for (let i = 0; i < keys.length; i++) if (keys[i] < limit) rows.push(i);
  return rows;
}

function thinned(sample: RowSample, capacity = sample.capacity): RowSample {
  const { limit: highest, keys, columns } = sample;
  let limit = highest;
  let rows = rowsUnder(keys, limit);
  while (rows.length > capacity) {
    limit /= 2;
    rows = rows.filter((row) => keys[row] < limit);
  }
  return { ...sample, limit, keys: pickValues(keys, rows), columns: pickRows(columns, rows) };
}

function rowsDrawn(offset: number, count: number, limit: number): number[] {
  const rows: number[] = [];
  const bound = Math.ceil(limit) - 1;
  for (let i = 0; i < count; i++) if (keyOf((offset + i) | 0) <= bound) rows.push(i);
  return rows;
}

/** A sample of the rows of a chunk's table whose status is in `statuses`. There are `seen` of those. */
export function sampleOf(
  chunk: Chunk,
  table: Columns,
  names: readonly string[],
  statuses: readonly number[],
  seen: number,
  mostRows = MOST_ROWS,
): RowSample {
  const columns = new Map(names.map((name) => [name, realsIn(table, name)]));
  const status = codesIn(table, "status");
  const capacity = Math.max(256, Math.min(mostRows, Math.floor(MOST_CELLS / names.length)));
  const own = Math.max(Math.min(capacity, FEWEST_ROWS), capacity * shareOf(chunk));
  const limit = ALL_KEYS / 2 ** Math.max(0, Math.floor(Math.log2(seen / own)));
  // A convergence study has several rows for a member.
  const firstRow = (chunk.first * status.length) / (chunk.end - chunk.first);
  const offset = firstRow | 0;
  const drawn = seen > 0 ? rowsDrawn(offset, status.length, limit) : [];
  const rows = seen === status.length ? drawn : drawn.filter((row) => statuses.includes(status[row]));
  const keys = new Float64Array(rows.map((row) => keyOf(offset + row)));
  const sample = { capacity, seen, limit, keys, columns: pickRows(columns, rows) };
  return keys.length > own ? thinned(sample, own) : sample;
}

export function mergeSamples(earlier: RowSample, later: RowSample): RowSample {
  const limit = Math.min(earlier.limit, later.limit);
  const parts = [earlier, later].map((part) => (part.limit > limit ? thinned({ ...part, limit }) : part));
  const joined = {
    capacity: earlier.capacity,
    seen: earlier.seen + later.seen,
    limit,
    keys: joinValues(parts.map(({ keys }) => keys)),
    columns: joinColumns(parts.map(({ columns }) => columns)),
  };
  return joined.keys.length > joined.capacity ? thinned(joined) : joined;
}

/** The positions of about `count` rows, themselves a uniform sample; all of them if there are no more. */
export const fewRows = ({ keys, limit }: RowSample, count: number): number[] =>
  rowsUnder(keys, (limit * count) / keys.length);

/** The rows with each status, in order of appearance. */
export function countStatuses(status: Int8Array): Map<number, number> {
  const counts = new Map<number, number>();
  forEachStretch(status, (code, from, to) => counts.set(code, (counts.get(code) ?? 0) + to - from));
  return counts;
}

export function successesOf(
  chunk: Chunk,
  table: Columns,
  names: readonly string[],
  mostRows?: number,
): RowSample {
  const found = [...countStatuses(codesIn(table, "status"))].filter(([status]) => !isFailure(status));
  return sampleOf(
    chunk,
    table,
    names,
    found.map(([status]) => status),
    found.reduce((sum, [, count]) => sum + count, 0),
    mostRows,
  );
}
