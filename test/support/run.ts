import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { runStudy } from "../../src/index.js";

const plain = (value) => (typeof value === "bigint" ? Number(value) : value);

export const rowsOf = (table) =>
  table
    ?.toArray()
    .map((row) =>
      Object.fromEntries(Object.entries(row.toJSON()).map(([key, value]) => [key, plain(value)])),
    );

/** Runs a study, on the CPU unless a device is given and with no audit unless it asks for one, and gives its tables as plain rows. */
export async function run(study, device = { options: { backend: "cpu", threads: 1 } }, options = {}) {
  // Unless a test is about fallback, a GPU's failure must not be mended by the CPU.
  const strict =
    device.single && !study.convergence ? { ...study, solver: { fallback: "none", ...study.solver } } : study;
  const { run, tables } = await runStudy(
    { audit: 0, ...strict },
    { cpuCode: "wasm", illustrate: false, ...device.options, ...options },
  );
  const members = rowsOf(tables.members);
  return { run, tables, members, member: members?.[0], rows: rowsOf(tables.trajectories) };
}

export const reference = (name) =>
  JSON.parse(readFileSync(new URL(`../reference/${name}.json`, import.meta.url), "utf8"));

export const pick = (row, names) => names.map((name) => row[name]);
export const finalValues = (names) => Object.fromEntries(names.map((name) => [name, name]));

/** The largest difference. A null or a missing entry makes it NaN, which no comparison accepts. */
export function distance(found, wanted) {
  const [a, b] = [found, wanted].map((values) => [values].flat(3));
  expect(a.length).toBe(b.length);
  return Math.max(...a.map((value, i) => Math.abs((value ?? Number.NaN) - (b[i] ?? Number.NaN))));
}

export const expectNear = (found, wanted, tolerance) =>
  expect(distance(found, wanted)).toBeLessThanOrEqual(tolerance);

/** For figures printed to a few digits. */
export const expectRatio = (found, wanted, tolerance) => expectNear(found / wanted, 1, tolerance);

export const ode = (states, rates, parameters = {}) => ({ kind: "ode", parameters, states, rates });
