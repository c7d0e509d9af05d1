// Ordinary studies with their right values, which come from closed forms or other solvers: see `from` in each.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { readStudyFile } from "../../src/platform/node/platform.js";
import { runDocument } from "../../src/platform/node/run-document.js";
import { ROOT } from "./cli.js";
import { rowsOf } from "./run.js";

export function fieldCases(folder) {
  const path = (name) => join(ROOT, "test/fixtures/field", folder, name);
  return Object.entries(JSON.parse(readFileSync(path("right.json"), "utf8"))).map(([name, spec]) => ({
    name,
    file: path(`${name}.yaml`),
    ...spec,
  }));
}

/** Runs a case as it is written. `slack` multiplies the error allowed. */
export async function expectRight(spec, options, slack = 1) {
  const { right = {}, relative = 0, absolute = 0 } = spec;
  const { run, tables } = await runDocument(await readStudyFile(spec.file, []), {
    illustrate: false,
    ...options,
  });
  const members = rowsOf(tables.members);
  const warnings = run.warnings.join(" ");
  const pattern = (text) => new RegExp(text, "i");
  if (spec.says) expect(warnings).toMatch(pattern(spec.says));
  if (spec.never_says) expect(warnings).not.toMatch(pattern(spec.never_says));
  if (options.backend === "gpu" && !spec.cpu_only)
    for (const { solver } of members) expect(solver).toContain("/gpu/");
  if (spec.or_says && pattern(spec.or_says).test(warnings)) return;

  for (const [path, expected] of Object.entries(right)) {
    // table/key=value,key=value/column picks rows of another table than the members.
    const [table, keys, column] = path.includes("/") ? path.split("/") : ["members", "", path];
    const pairs = keys
      .split(",")
      .filter(Boolean)
      .map((pair) => pair.split("="));
    const rows = rowsOf(tables[table]).filter((row) => pairs.every(([key, value]) => row[key] === value));
    expect(rows.length).toBeGreaterThan(0);
    if (Array.isArray(expected)) expect(rows).toHaveLength(expected.length);
    for (const [i, { [column]: found }] of rows.entries()) {
      const wanted = Array.isArray(expected) ? expected[i] : expected;
      if (typeof wanted === "string") {
        expect(found).toBe(wanted);
        continue;
      }
      const allowed = slack * (absolute + relative * Math.abs(wanted));
      const { at_least = -Infinity, at_most = Infinity } =
        typeof wanted === "number" ? { at_least: wanted - allowed, at_most: wanted + allowed } : wanted;
      expect(found, column).toBeGreaterThanOrEqual(at_least);
      expect(found, column).toBeLessThanOrEqual(at_most);
    }
  }
}
