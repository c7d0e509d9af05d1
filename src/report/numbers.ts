// Numbers as text. Intl is avoided, since loading it takes longer than the rest of a report.

export const whole = (value: number): string => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, noun: string): string =>
  `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A dash stands for a missing value. */
export function real(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const text =
    size !== 0 && (size < 1e-4 || size >= 10 ** Math.max(6, digits))
      ? rounded.toExponential()
      : String(rounded);
  return text.replace("e+", "e").replaceAll("-", "−");
}

export const percent = (share: number): string =>
  `${real(100 * share, share > 0.99 ? digitsToResolve(1, 1 - share) : 3)}%`;

/** Enough significant digits to tell apart values near `value` that differ by `difference`. */
export function digitsToResolve(value: number, difference: number): number {
  const digits = Math.ceil(Math.log10(Math.abs(value / difference))) + 1;
  return Number.isFinite(digits) ? Math.min(15, Math.max(4, digits)) : 6;
}
