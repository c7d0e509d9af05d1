import { z } from "zod";
import type { Place } from "../../input/place.js";
import { argumentList, plainNumber } from "../remedies.js";
import {
  type ColumnMap,
  clamp,
  type Distribution,
  distributionKind,
  type List,
  mapOne,
  overflowError,
  requirePositiveEnds,
} from "./distribution.js";
import { logRatio } from "./uniform.js";

/** Longer ranges are computed value by value, so that they take no memory. */
const LONGEST_STORED_RANGE = 4096;

export const values = distributionKind(z.array(plainNumber).min(1), (given) =>
  listOf(Float64Array.from(given)),
);

export const linspace = distributionKind(argumentList("linspace"), ([start, end, length], place) => {
  requireLength(start, end, length, place);
  const last = length - 1;
  const [low, high] = [Math.min(start, end), Math.max(start, end)];
  if (!Number.isFinite(Math.max(-low, high) * length)) throw overflowError(place);

  // Dividing last makes [0, 1, 11] give 0.3 and not 0.30000000000000004.
  return range(length, low, high, (column, count) => {
    for (let i = 0; i < count; i++) {
      const k = column[i];
      column[i] =
        k === 0 ? start : k === last ? end : clamp((start * (last - k) + end * k) / last, low, high);
    }
  });
});

export const logspace = distributionKind(argumentList("logspace"), ([start, end, length], place) => {
  requirePositiveEnds(start, end, place);
  requireLength(start, end, length, place);
  const last = length - 1;
  const [low, high] = [Math.min(start, end), Math.max(start, end)];
  const centre = Math.sqrt(start) * Math.sqrt(end);
  const span = logRatio(end, start);

  const lookUp: ColumnMap = (column, count) => {
    for (let i = 0; i < count; i++) {
      const k = column[i];
      column[i] =
        k === 0 ? start : k === last ? end : clamp(centre * Math.exp((k / last - 0.5) * span), low, high);
    }
  };
  if (length > LONGEST_STORED_RANGE) return range(length, low, high, lookUp);

  const stored = Float64Array.from({ length }, (_, k) => k);
  lookUp(stored, length);
  const roundingError = (4 + Math.abs(span)) * Number.EPSILON;
  return listOf(stored.map((x, k) => (k === 0 || k === last ? x : clamp(tidy(x, roundingError), low, high))));
});

/** The given values, each as likely as any other. */
export function listOf(stored: Float64Array): Required<Distribution> {
  const { length } = stored;
  const sorted = stored.toSorted();
  const lookUp: ColumnMap = (column, count) => {
    for (let i = 0; i < count; i++) column[i] = stored[column[i]];
  };
  const median = sorted[Math.floor((length - 1) / 2)];
  return equalChances({ length, lookUp, median }, sorted[0], sorted[length - 1]);
}

/** A list that runs from one of its bounds to the other. */
function range(length: number, low: number, high: number, lookUp: ColumnMap): Distribution {
  const middle = (length - 1) / 2;
  const median = Math.min(mapOne(lookUp, Math.floor(middle)), mapOne(lookUp, Math.ceil(middle)));
  return equalChances({ length, lookUp, median }, low, high);
}

function equalChances(list: List, low: number, high: number): Required<Distribution> {
  const { length, lookUp } = list;
  return {
    list,
    extremes: [low, high],
    toQuantiles(column, count) {
      for (let i = 0; i < count; i++) column[i] = Math.floor(column[i] * length);
      lookUp(column, count);
    },
  };
}

/** The short decimal within rounding error of x, if there is one: people filter results by 0.01. */
function tidy(x: number, relativeError: number): number {
  const short = Number(x.toPrecision(8));
  return Math.abs(short - x) <= relativeError * x ? short : x;
}

function requireLength(start: number, end: number, length: number, place: Place): void {
  if (!Number.isSafeInteger(length) || length < 1) {
    throw place
      .at(2)
      .error(
        `${length} cannot be a number of values.`,
        "Write [first value, last value, how many], with a whole number last, not a step.",
      );
  }
  if (length === 1 && start !== end) {
    throw place
      .at(2)
      .error(
        `One value cannot be both ${start} and ${end}.`,
        `Ask for 2 or more, or write values: [${start}].`,
      );
  }
}
