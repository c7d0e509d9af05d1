// The files that show the committed data, as they should read.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BENCHMARKS } from "../benchmarks/registry.js";
import { ROOT } from "../harness/files.js";
import { readResults } from "../harness/results.js";
import { workPrecisionPlot } from "./plot.js";
import { tablesOf } from "./tables.js";

const PAGES = ["README.md", "docs/performance.md", "docs/clusters.md"];

/** Replaces what stands between `<!-- bench: NAME -->` and `<!-- /bench -->`. */
export const withTables = (text: string, tables: Readonly<Record<string, string>>): string =>
  text.replace(/(<!-- bench: (\S+) -->).*?(<!-- \/bench -->)/gs, (_, open, name, close) => {
    if (!(name in tables)) throw new Error(`There is no table named ${name}.`);
    return [open, tables[name], close].join("\n\n");
  });

/** By path from the repository's root. */
export function generatedPages(): Record<string, string> {
  const results = Object.fromEntries(Object.keys(BENCHMARKS).map((name) => [name, readResults(name)]));
  const tables = tablesOf(results);
  return {
    ...Object.fromEntries(
      PAGES.map((page) => [page, withTables(readFileSync(join(ROOT, page), "utf8"), tables)]),
    ),
    "docs/work-precision.svg": workPrecisionPlot([...results.equations, ...results.shaders]),
  };
}
