import { expect, test } from "vitest";
import { roughPower } from "../../src/kernel/elementary.js";
import { add, apply, eq, floor, gt, lt, mul, pow, sub } from "../../src/symbolic/expr.js";
import { onEveryDevice, onEveryGpu } from "../support/devices.js";
import { runKernel } from "../support/kernel.js";

const SAMPLES = 2001;
const spaced = (low, high) =>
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

onEveryDevice((device) => {
  const rounded = (values) => (device.single ? values.map(Math.fround) : values);
  const epsilon = device.single ? 2 ** -23 : 2 ** -52;

  test("elementary functions are good to four units of rounding", async () => {
    const cases = FUNCTIONS.map(([name, args, floor]) => ({ name, args: args.map(rounded), floor }));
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
        return value === exact ? 0 : Math.abs(value - exact) / Math.max(Math.abs(exact), floor);
      });
      expect(Math.max(...errors) / epsilon, name).toBeLessThan(4);
    }
  });

  test("powers by a constant", async () => {
    const x = rounded(spaced(0.01, 50));
    const powers = [-2, 1.5, -0.5, 7];
    const [rough, ...found] = await runKernel(device, [x], (_, [input]) => [
      roughPower(input, -0.1),
      ...powers.map((p) => pow(input, p)),
    ]);
    const worst = (values, p) => Math.max(...values.map((value, i) => Math.abs(value / x[i] ** p - 1)));
    for (const [k, p] of powers.entries()) expect(worst(found[k], p)).toBeLessThan(8 * epsilon);
    expect(worst(rough, -0.1)).toBeLessThan(0.005);
  });

  test("neighbouring members take their own branches and leave loops at their own times", async () => {
    const [steps] = await runKernel(device, [[2, 3, 6, 7, 27, 9, 97]], (kernel, [start]) => {
      const [n, count] = [kernel.variable(start), kernel.variable(0)];
      kernel.loop(200, () => {
        const [before, half] = [n.value, mul(0.5, n.value)];
        kernel.when(eq(floor(half), half), () => n.set(half));
        kernel.when(lt(floor(half), half), () => n.set(add(mul(3, before), 1)));
        count.set(add(count.value, 1));
        return gt(n.value, 1);
      });
      return [count.value];
    });
    // The lengths of Collatz sequences.
    expect(steps).toEqual([1, 7, 8, 16, 111, 19, 118]);
  });
});

onEveryGpu((device) => {
  test("a loop that the driver cuts short is an error, never a result", async () => {
    const counted = runKernel(device, [[100_000]], (kernel, [wanted]) => {
      const count = kernel.variable(0);
      kernel.loop(200_000, () => {
        count.set(add(count.value, 1));
        return gt(sub(wanted, count.value), 0);
      });
      return [count.value];
    });
    expect(
      await counted.then(
        ([[count]]) => String(count),
        ({ message }) => message,
      ),
    ).toMatch(/^100000$|cut a loop short/);
  });
});
