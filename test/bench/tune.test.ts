import { describe, expect, test } from "vitest";
import { checkedOf } from "../../bench/harness/solver.js";
import { tuneSetting, tuneSize } from "../../bench/harness/tune.js";

const withError = (errorAt) => async (setting) => ({ error: errorAt(setting), seconds: 0 });

describe("the setting", () => {
  test.each([0.6, 1, 1.5])("is found for an error of 30 tolerance^%d", async (power) => {
    const { setting } = await tuneSetting(
      withError((tolerance) => 30 * tolerance ** power),
      1e-6,
      {},
    );
    expect(setting).toBeLessThanOrEqual((1e-6 / 30) ** (1 / power));
    expect(setting).toBeGreaterThan((0.8e-6 / 30) ** (1 / power));
  });

  test("is a whole number of Euler steps on y' = y", async () => {
    // e - (1 + 1/n)^n is 1e-3 at n = 1358.2, and 0.8e-3 at n = 1698.0.
    const errorAt = (step) => Math.E - (1 + step) ** (1 / step);
    const { setting } = await tuneSetting(withError(errorAt), 1e-3, { fixed: { order: 1, end: 1 } });
    const steps = 1 / setting;
    expect(steps).toBeCloseTo(Math.round(steps), 9);
    expect(steps).toBeGreaterThan(1358);
    expect(steps).toBeLessThan(1699);
  });

  test("comes close to a limit of stability, from below", async () => {
    const errorAt = (step) => (step > 0.001 ? Infinity : 1e-9);
    const { setting } = await tuneSetting(withError(errorAt), 1e-4, { fixed: { order: 4, end: 1 } });
    expect(setting).toBeLessThanOrEqual(0.001);
    expect(setting).toBeGreaterThan(0.00095);
  });

  test("is refused, and not extrapolated, if the error cannot be reached", async () => {
    const errorAt = (tolerance) => 100 * tolerance;
    await expect(tuneSetting(withError(errorAt), 1e-6, { tightest: 1e-7 })).rejects.toThrow(
      "stays at 1.0e-5",
    );
  });
});

describe("the size", () => {
  const solve = async (members) => ({ seconds: 0.01 + members / 1e6, columns: [] });

  test.each([17, 5e7])("comes near the time from %d members, and holds the checked ones", async (guess) => {
    const { members } = await tuneSize(solve, 1, {}, guess);
    expect(members).toBeGreaterThan(690_000);
    expect(members).toBeLessThan(2_000_000);
    const checked = checkedOf(Float64Array.from({ length: members }, (_, i) => i / (members - 1)));
    expect(checked).toEqual(Array.from({ length: 17 }, (_, i) => i / 16));
  });

  test("grows even if the start takes over half of the time", async () => {
    const slowToStart = async (members) => ({ seconds: 0.6 + members / 1e6, columns: [] });
    expect((await tuneSize(slowToStart, 1, {})).members).toBeGreaterThan(100_000);
  });

  test("is not settled by one disturbed run", async () => {
    let runs = 0;
    const disturbed = async (members) => (++runs === 2 ? { seconds: 5, columns: [] } : solve(members));
    expect((await tuneSize(disturbed, 1, {})).members).toBeGreaterThan(690_000);
  });

  test("fills whole chunks, up to the most that a solver takes", async () => {
    expect((await tuneSize(solve, 1, { chunk: 256, mostMembers: 1024 })).members).toBe(1009);
  });
});
