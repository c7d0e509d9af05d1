import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BENCHMARKS } from "../../bench/benchmarks/registry.js";
import { ROUNDS } from "../../bench/harness/alternate.js";
import { readResults } from "../../bench/harness/results.js";
import { figure, spread } from "../../bench/manual/format.js";
import { generatedPages, withTables } from "../../bench/manual/pages.js";
import { byPeer } from "../../bench/manual/tables.js";
import { ROOT } from "../support/cli.js";
import { entry } from "./entries.js";

test.each(Object.entries(generatedPages()))(
  "%s is what `npm run bench -- tables` makes of the data",
  (page, text) => {
    expect(readFileSync(join(ROOT, page), "utf8")).toBe(text);
  },
);

test.each(Object.keys(BENCHMARKS))("each comparison of %s has all its rounds, within its error", (name) => {
  const entries = readResults(name);
  expect(entries).not.toEqual([]);
  for (const { subject, rival, targetError } of entries.filter(({ rival }) => rival)) {
    for (const { seconds, error } of [subject, rival]) {
      expect(seconds).toHaveLength(ROUNDS);
      if (targetError) expect(error).toBeLessThanOrEqual(targetError);
    }
  }
});

test("a table takes the place of a stale one, and the prose stays", () => {
  const page = "Before\n<!-- bench: a -->\nstale\n<!-- /bench -->\nAfter";
  expect(withTables(page, { a: "new" })).toBe("Before\n<!-- bench: a -->\n\nnew\n\n<!-- /bench -->\nAfter");
  expect(() => withTables(page, {})).toThrow("no table named a");
});

test("figures have two digits", () => {
  expect([123_456, 9.96, 3, 0.04449].map(figure)).toEqual(["120,000", "10", "3.0", "0.044"]);
  expect(spread([5, 1.04, 2, 3, 40])).toBe("3.0 (1.0–40)");
});

test("a mean that covers fewer cases than its table says so", () => {
  const table = byPeer([
    entry("a", "odeint", [1], [1]),
    entry("b", "odeint", [1], [2]),
    entry("c", "odeint", [1], [32]),
    entry("b", "scipy", [1], [10]),
    entry("c", "scipy", [1], [1000]),
  ]);
  expect(table.split("\n").at(-1)).toMatch(/\| \*\*4\.0\*\* +\| \*\*100\*\*, of these 2 +\|$/);
});
