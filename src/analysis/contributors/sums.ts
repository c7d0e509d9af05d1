// The sums for a straight line through an output in each stratum of a parameter. Members are dealt at random into groups, each
// with its own sums, from which the intervals come.

import { hashWord } from "../../sampling/cubes/hash.js";
import { momentsOfColumn, shiftedSquares } from "../moments.js";
import type { Chunk } from "../summarizer.js";
import { MOST_STRATA, stratify } from "./strata.js";

export const GROUPS = 8;
/** The sums of a cell, which is a group's members in a stratum: of 1, x, x², y and x y. x is measured from where the stratum begins. */
export const [N, X, XX, Y, XY, CELL] = [0, 1, 2, 3, 4, 5];
const DEAL_KEY = 0x51ed270b;

/** Of one output. Members without a value are left out. */
export interface ResponseSums {
  /** y is measured from this, so that an offset costs no digits. Undefined if no member has a value. */
  readonly origin: number | undefined;
  /** Σy², by group. */
  readonly squares: Float64Array;
  /** [parameter × group × stratum × sum] */
  readonly cells: Float64Array;
}

export const PER_PARAMETER = GROUPS * MOST_STRATA * CELL;

function addParameter(cells: Float64Array, places: Int32Array, x: Float64Array, y?: Float64Array): void {
  for (let i = 0; i < x.length; i++) {
    if (y && Number.isNaN(y[i])) continue;
    cells[places[i] + N]++;
    cells[places[i] + X] += x[i];
    cells[places[i] + XX] += x[i] * x[i];
  }
}

function addOutput(
  cells: Float64Array,
  places: Int32Array,
  x: Float64Array,
  y: Float64Array,
  origin: number,
): void {
  for (let i = 0; i < x.length; i++) {
    const value = y[i] - origin;
    if (Number.isNaN(value)) continue;
    cells[places[i] + Y] += value;
    cells[places[i] + XY] += x[i] * value;
  }
}

function squaresByGroup(y: Float64Array, origin: number, groups: Uint8Array): Float64Array {
  const squares = new Float64Array(GROUPS);
  for (let i = 0; i < y.length; i++)
    if (!Number.isNaN(y[i])) squares[groups[i]] += (y[i] - origin) * (y[i] - origin);
  return squares;
}

function deal(groups: Uint8Array, first: number): void {
  for (let i = 0; i < groups.length; i++) groups[i] = hashWord((first + i) | 0, DEAL_KEY) & (GROUPS - 1);
}

function toPlaces(groups: Uint8Array, strata: Uint8Array, places: Int32Array): void {
  for (let i = 0; i < places.length; i++) places[i] = (groups[i] * MOST_STRATA + strata[i]) * CELL;
}

/** The columns are of the members from `first` up to `end`. */
export function responseSums(
  { first, end }: Pick<Chunk, "first" | "end">,
  parameters: readonly Float64Array[],
  starts: readonly Float64Array[],
  outputs: readonly Float64Array[],
): ResponseSums[] {
  const count = end - first;
  const [groups, strata, places, x] = [
    new Uint8Array(count),
    new Uint8Array(count),
    new Int32Array(count),
    new Float64Array(count),
  ];
  deal(groups, first | 0);
  const moments = outputs.map(momentsOfColumn);
  const cells = outputs.map(() => new Float64Array(parameters.length * PER_PARAMETER));
  for (const [p, values] of parameters.entries()) {
    stratify(values, starts[p], strata, x);
    toPlaces(groups, strata, places);
    const ofAll = new Float64Array(PER_PARAMETER);
    addParameter(ofAll, places, x);
    for (const [k, y] of outputs.entries()) {
      const own = cells[k].subarray(p * PER_PARAMETER, (p + 1) * PER_PARAMETER);
      if (moments[k].count === count) own.set(ofAll);
      else addParameter(own, places, x, y);
      addOutput(own, places, x, y, moments[k].origin);
    }
  }
  return moments.map(({ count, origin }, k) => ({
    origin: count > 0 ? origin : undefined,
    squares: squaresByGroup(outputs[k], origin, groups),
    cells: cells[k],
  }));
}

export function mergeResponses(earlier: ResponseSums, later: ResponseSums): ResponseSums {
  if (earlier.origin === undefined || later.origin === undefined)
    return later.origin === undefined ? earlier : later;
  const shift = later.origin - earlier.origin;
  const [a, b, cells] = [earlier.cells, later.cells, new Float64Array(earlier.cells.length)];
  for (let at = 0; at < cells.length; at += CELL) {
    for (let k = 0; k < CELL; k++) cells[at + k] = a[at + k] + b[at + k];
    cells[at + Y] += shift * b[at + N];
    cells[at + XY] += shift * b[at + X];
  }
  const squares = earlier.squares.map((sum, group) => {
    let [count, total] = [0, 0];
    for (let at = group * MOST_STRATA * CELL, k = 0; k < MOST_STRATA; k++, at += CELL)
      [count, total] = [count + b[at + N], total + b[at + Y]];
    return sum + shiftedSquares(later.squares[group], total, count, shift);
  });
  return { origin: earlier.origin, squares, cells };
}
