import { expect } from "vitest";
import { distance, pick, run } from "../support/run.js";
import { positionsOf } from "./mechanisms.js";

/** Figures that are printed to two digits agree to 5%. */
export function expectFigures(found, wanted, tolerance = 0.05) {
  const [a, b] = [found, wanted].map((values) => [values].flat(2));
  const off = distance(
    a.map((value, i) => value / b[i]),
    b.map(() => 1),
  );
  expect.soft(off, `${a.map((value) => value.toPrecision(3))} against ${b}`).toBeLessThanOrEqual(tolerance);
}

/** The values at the end of a run, which must succeed. */
export async function finalState(model, end, solver, names = positionsOf(model), device = undefined) {
  const columns = names.map((name) => `final_${name}`);
  const time = typeof end === "number" ? { end } : end;
  const { member } = await run(
    { model, time, solver, outputs: Object.fromEntries(columns.map((column, i) => [column, names[i]])) },
    device,
  );
  expect(member.status).toBe("ok");
  return { ...member, values: pick(member, columns) };
}

export const errorAt = async (model, end, solver, exact, names = positionsOf(model)) =>
  distance((await finalState(model, end, solver, names)).values, exact);

/** One after the other, where `Promise.all` would start a thread for each. */
export async function each(items, body) {
  const results = [];
  for (const item of items) results.push(await body(item));
  return results;
}
