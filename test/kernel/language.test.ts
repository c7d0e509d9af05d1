import { expect, test } from "vitest";
import { roughPower } from "../../src/kernel/elementary.js";
import { add, eq, floor, gt, lt, mul, pow, sub } from "../../src/symbolic/expr.js";
import { onEveryDevice, onEveryGpu } from "../support/devices.js";
import { expectElementaryFunctions, spaced } from "../support/elementary.js";
import { runKernel } from "../support/kernel.js";

onEveryDevice((device) => {
  const rounded = (values) => (device.single ? values.map(Math.fround) : values);
  const epsilon = device.single ? 2 ** -23 : 2 ** -52;

  test("elementary functions are good to four units of rounding", () =>
    expectElementaryFunctions(device, rounded, epsilon));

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
