// The names under which the QR methods give their results.
import type { Place } from "../../input/place.js";
import { div, type Expr } from "../../symbolic/expr.js";
import type { Scope } from "../scope.js";

/** The QR methods factor dense matrices. */
export const MOST_SPECTRUM_STATES = 24;

/** What is kept for each exponent. The extremes are zero, and so is their flag, until they have a value. */
export const TRACKED = [
  "growth",
  "lyapunovLow",
  "lyapunovHigh",
  "hasLyapunov",
  "sackerSellLow",
  "sackerSellHigh",
  "separation",
  "hasWindow",
] as const;

export type Tracked<T = Expr> = Readonly<Record<(typeof TRACKED)[number], T>>;

export const tracked = <T>(make: (key: (typeof TRACKED)[number], k: number) => T): Tracked<T> =>
  Object.fromEntries(TRACKED.map((key, k) => [key, make(key, k)])) as Tracked<T>;

/** Dividing by its flag leaves an extreme undefined, and so null, while it has no value. */
export function declareSpectrum(scope: Scope, states: number, place: Place): Tracked[] {
  return Array.from({ length: Math.min(states, MOST_SPECTRUM_STATES) }, (_, k) => {
    const i = k + 1;
    const own = tracked(() => scope.unknown(`exponent ${i}`, "solution"));
    const meanings = {
      [`growth_${i}`]: own.growth,
      [`lyapunov_${i}`]: div(own.growth, scope.time),
      [`lyapunov_${i}_low`]: div(own.lyapunovLow, own.hasLyapunov),
      [`lyapunov_${i}_high`]: div(own.lyapunovHigh, own.hasLyapunov),
      [`sacker_sell_${i}_low`]: div(own.sackerSellLow, own.hasWindow),
      [`sacker_sell_${i}_high`]: div(own.sackerSellHigh, own.hasWindow),
      [`separation_${i}`]: div(own.separation, own.hasWindow),
    };
    for (const [name, meaning] of Object.entries(meanings))
      scope.derive(name, "a result of the QR methods", meaning, place);
    return own;
  });
}
