// The means of a design's replicates. A replicate may be longer or shorter than a chunk.

import { type Moments, meanOf, mergeMoments, momentsOf } from "../moments.js";
import type { Chunk } from "../summarizer.js";

interface Part {
  readonly replicate: number;
  /** With those that have no value. */
  readonly members: number;
  readonly moments: Moments;
}

export interface Replicates {
  /** Of the means of the whole replicates. */
  readonly means: Moments;
  /** Those that begin before this range of members, or end after it. */
  readonly partial: readonly Part[];
}

function sortedOut(parts: readonly Part[], size: number): Replicates {
  const whole = parts.filter(({ members, moments }) => members === size && moments.count > 0);
  return {
    means: momentsOf(Float64Array.from(whole, ({ moments }) => meanOf(moments))),
    partial: parts.filter(({ members }) => members < size),
  };
}

/** `values` has an entry for each member of the chunk. */
export function replicatesOf(values: Float64Array, { first }: Chunk, size: number): Replicates {
  const parts: Part[] = [];
  for (let from = 0, to = 0; from < values.length; from = to) {
    const replicate = Math.floor((first + from) / size);
    to = Math.min((replicate + 1) * size - first, values.length);
    parts.push({ replicate, members: to - from, moments: momentsOf(values.subarray(from, to)) });
  }
  return sortedOut(parts, size);
}

export function mergeReplicates(earlier: Replicates, later: Replicates, size: number): Replicates {
  const parts = [...earlier.partial];
  for (const part of later.partial) {
    const before = parts.at(-1);
    if (before?.replicate !== part.replicate) parts.push(part);
    else
      parts[parts.length - 1] = {
        ...part,
        members: before.members + part.members,
        moments: mergeMoments(before.moments, part.moments),
      };
  }
  const { means, partial } = sortedOut(parts, size);
  return { means: [earlier.means, means, later.means].reduce(mergeMoments), partial };
}
