import { expect } from "vitest";
import { apply } from "../../src/symbolic/expr.js";
import { runKernel } from "./kernel.js";

const SAMPLES = 2001;
export const spaced = (low, high) =>
  Array.from({ length: SAMPLES }, (_, i) => low + ((high - low) * i) / (SAMPLES - 1));
const decades = (low, high) => spaced(low, high).map((power, i) => (-1) ** i * 10 ** power);

/** Name, arguments, and the size below which errors are absolute. */
const FUNCTIONS = [
  ["sin", [spaced(-1000, 1000)], 1],
  ["sin", [decades(-20, 0)], 0],
  ["cos", [spaced(-10, 10)], 1],
  ["tan", [spaced(-1.2, 1.2)], 0],
  ["asin", [spaced(-1, 1)], 0],
  ["acos", [spaced(-1, 1)], 0],
  ["atan", [decades(-10, 10)], 0],
  ["atan2", [spaced(0, 7).map(Math.sin), spaced(0, 7).map(Math.cos)], 0],
  ["exp", [spaced(-80, 80)], 0],
  ["log", [decades(-30, 30).map(Math.abs)], 0],
  ["log", [spaced(0.5, 2)], 0],
  ["sinh", [decades(-8, 1.8)], 0],
  ["cosh", [spaced(-60, 60)], 0],
  ["tanh", [decades(-8, 3)], 0],
  ["pow", [spaced(0, 2), spaced(0.3, 2)], 1],
  ["pow", [spaced(-1.5, -0.8), spaced(-3, 3).map(Math.round)], 0],
];

/** `rounded` makes arguments that the device holds exactly. `slack` may widen the bound for an argument. */
export async function expectElementaryFunctions(device, rounded, epsilon, smallest = 0, slack = () => 1) {
  const cases = FUNCTIONS.map(([name, args, floor]) => ({
    name,
    args: args.map(rounded),
    floor: Math.max(floor, smallest),
  }));
  const found = await runKernel(
    device,
    cases.flatMap(({ args }) => args),
    (_, inputs) => {
      const left = [...inputs];
      return cases.map(({ name, args }) => apply(name, left.splice(0, args.length)));
    },
  );
  for (const [k, { name, args, floor }] of cases.entries()) {
    const errors = found[k].map((value, i) => {
      const exact = Math[name](...args.map((column) => column[i]));
      return value === exact
        ? 0
        : Math.abs(value - exact) / Math.max(Math.abs(exact), floor) / slack(name, args[0][i]);
    });
    expect(Math.max(...errors) / epsilon, name).toBeLessThan(4);
  }
}
