import { extent, linearScale, logScale, type Scale, wantsLog } from "./scale.js";

/** Equal divisions of an axis. */
export interface Bins {
  readonly scale: Scale;
  readonly edges: readonly number[];
  /** -1 for a value that is in none. */
  indexOf(value: number): number;
}

export function binsFor(values: ArrayLike<number>, count: number, isLog = wantsLog(values)): Bins {
  const forward = (value: number): number => (isLog ? Math.log10(value) : value);
  const [least, greatest] = extent(values).map(forward);
  const pad = greatest > least ? 0 : Math.abs(least) / 10 || 1;
  const [low, width] = [least - pad, (greatest + pad) / count - (least - pad) / count];
  const edges = Array.from({ length: count + 1 }, (_, k) =>
    isLog ? 10 ** (low + k * width) : low + k * width,
  );
  return {
    scale: (isLog ? logScale : linearScale)([edges[0], edges[count]]),
    edges,
    indexOf(value) {
      const position = (forward(value) - low) / width;
      return Number.isFinite(position) ? Math.max(0, Math.min(count - 1, Math.floor(position))) : -1;
    },
  };
}

export function countsIn({ edges, indexOf }: Bins, values: ArrayLike<number>): number[] {
  const counts = new Array<number>(edges.length - 1).fill(0);
  for (let i = 0; i < values.length; i++) {
    const bin = indexOf(values[i]);
    if (bin >= 0) counts[bin]++;
  }
  return counts;
}

/** The mean of `values` in each bin of `positions`, and how many there were. */
export function meansIn(
  bins: Bins,
  positions: readonly number[],
  values: readonly number[],
): { mean: number; count: number }[] {
  const means = bins.edges.slice(1).map(() => ({ mean: 0, count: 0 }));
  for (let i = 0; i < values.length; i++) {
    const bin = means[bins.indexOf(positions[i])];
    if (bin && Number.isFinite(values[i])) bin.mean += (values[i] - bin.mean) / ++bin.count;
  }
  return means;
}
