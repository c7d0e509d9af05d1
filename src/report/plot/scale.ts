import { real } from "../numbers.js";

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export interface Scale {
  readonly isLog: boolean;
  readonly ticks: readonly Tick[];
  /** 0 and 1 at the ends of the axis. Not finite for a value that it cannot show. */
  fraction(value: number): number;
}

/** The least and greatest finite values; reversed infinities if there are none. */
export function extent(values: ArrayLike<number>): [number, number] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** Whether values are positive, span decades, and would crowd at the low end of a linear axis. */
export function wantsLog(values: ArrayLike<number>): boolean {
  const [low, high] = extent(values);
  if (!(low > 0 && high >= 30 * low)) return false;
  let crowding = 0;
  for (let i = 0; i < values.length; i++)
    if (Number.isFinite(values[i])) crowding += values[i] < high / 5 ? 1 : -1;
  return crowding > 0;
}

function roundTicks(low: number, high: number, most: number): Tick[] {
  const rough = high / most - low / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.min(16, Math.max(1, Math.ceil(Math.log10(size / step)) + 1 || 1));
  const first = Math.ceil(low / step);
  return Array.from({ length: most + 1 }, (_, k) => (first + k) * step)
    .filter((value) => value <= high)
    .map((value) => ({ value, label: real(value, digits) }));
}

/** Round ticks, fewer if their labels are long. */
function fittingTicks(low: number, high: number): Tick[] {
  const usual = roundTicks(low, high, 7);
  const ticks = usual.length < 4 ? roundTicks(low, high, 9) : usual;
  const width = ticks.reduce((sum, { label }) => sum + label.length + 2, 0);
  const few = roundTicks(low, high, 5);
  return width > 46 && few.length > 1 ? few : ticks;
}

export function linearScale([least, greatest]: readonly number[], margin = 0.04): Scale {
  const size = Math.max(Math.abs(least), Math.abs(greatest));
  const isPoint = greatest - least <= 1e-14 * size;
  const pad = isPoint ? size / 10 || 1 : margin * greatest - margin * least;
  const [low, high] = [least - pad, greatest + pad];
  // Halved, so that a span near the largest double does not overflow.
  return {
    isLog: false,
    ticks: fittingTicks(low, high),
    fraction: (value) => (value / 2 - low / 2) / (high / 2 - low / 2),
  };
}

const superscript = (power: number): string =>
  String(power).replace(/./g, (digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]));

export function logScale([least, greatest]: readonly number[], margin = 0.04): Scale {
  const pad = margin * (Math.log10(greatest) - Math.log10(least)) || (least === greatest ? 0.5 : 0);
  const [low, high] = [Math.log10(least) - pad, Math.log10(greatest) + pad];
  const fraction = (value: number): number => (Math.log10(value) - low) / (high - low);
  if (high - low < 1) return { isLog: true, ticks: fittingTicks(10 ** low, 10 ** high), fraction };

  const ticks: Tick[] = [];
  const stride = Math.ceil((high - low) / 7);
  for (let power = stride * Math.floor(low / stride); power <= high; power += stride) {
    if (high - low > 2)
      ticks.push({ value: 10 ** power, label: ["1", "10"][power] ?? `10${superscript(power)}` });
    else
      ticks.push(
        ...[1, 2, 5].map((factor) => ({ value: factor * 10 ** power, label: real(factor * 10 ** power) })),
      );
  }
  return {
    isLog: true,
    ticks: ticks.filter(({ value }) => Math.abs(fraction(value) - 0.5) <= 0.5),
    fraction,
  };
}

export const scaleFor = (values: ArrayLike<number>, margin?: number): Scale =>
  (wantsLog(values) ? logScale : linearScale)(extent(values), margin);

/** Category k lies at k, from the top. */
export const categoryScale = (labels: readonly string[]): Scale => ({
  isLog: false,
  ticks: labels.map((label, value) => ({ value, label })),
  fraction: (value) => 1 - (value + 0.5) / labels.length,
});
