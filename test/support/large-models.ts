import { ode } from "./run.js";

export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const named = (count, prefix, entry) =>
  Object.fromEntries(range(count).map((i) => [`${prefix}${i}`, entry(i)]));

export const OSCILLATOR = ode({ x: 1, v: 0 }, { x: "v", v: "-x" });

const FUNCTIONS = { sin: Math.sin, cos: Math.cos, tanh: Math.tanh, exp: Math.exp, atan: Math.atan };

/** An ODE whose rates never repeat one another, with the same rates as a function of the state. */
export function irregular(states, terms) {
  let seed = 1;
  const pick = (count) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % count;
  };
  const rows = range(states).map(() =>
    range(1 + pick(terms)).map(() => [Object.keys(FUNCTIONS)[pick(5)], pick(states), pick(states)]),
  );
  const start = range(states).map((i) => i / states);
  return {
    model: ode(
      named(states, "x", (i) => start[i]),
      named(states, "x", (i) => rows[i].map(([f, j, k]) => `${f}(x${j}*x${k})`).join(" + ")),
    ),
    start,
    rates: (x) => rows.map((row) => row.reduce((sum, [f, j, k]) => sum + FUNCTIONS[f](x[j] * x[k]), 0)),
  };
}
