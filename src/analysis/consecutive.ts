// A Sobol design is balanced in each of its consecutive parts whose length is a power of two. So the scatter between such parts
// shows what the design achieved, which the scatter between its members does not.

/** A study has from 8 groups to this many, of which the last may be short. */
export const MOST_GROUPS = 16;

/** The points in a group, for a study of `points`. */
export const groupWidth = (points: number): number =>
  2 ** Math.max(0, Math.floor(Math.log2(points / (MOST_GROUPS / 2))));

/** With fewer points, groups would be too small to be balanced. */
export const FEWEST_POINTS = 64;

export interface Grouped<Part> {
  readonly width: number;
  /** By their place from the start of the study. */
  readonly groups: readonly (Part | undefined)[];
}

export function mergeGrouped<Part>(
  earlier: Grouped<Part>,
  later: Grouped<Part>,
  merge: (a: Part, b: Part) => Part,
): Grouped<Part> {
  const groups: (Part | undefined)[] = Array.from({ length: MOST_GROUPS }, () => undefined);
  for (const { width, groups: own } of [earlier, later])
    for (const [k, part] of own.entries()) {
      const at = Math.floor((k * width) / later.width);
      const before = groups[at];
      if (part !== undefined) groups[at] = before === undefined ? part : merge(before, part);
    }
  return { width: later.width, groups };
}

/** Of a chunk with the points from `first` up to `end`. `part` takes such a range, counted from the chunk's start. */
export function groupedOf<Part>(
  first: number,
  end: number,
  part: (from: number, to: number) => Part,
): Grouped<Part> {
  const width = groupWidth(end);
  const groups = Array.from({ length: MOST_GROUPS }, (_, k) => {
    const [from, to] = [Math.max(first, k * width), Math.min(end, (k + 1) * width)];
    return from < to ? part(from - first, to - first) : undefined;
  });
  return { width, groups };
}
