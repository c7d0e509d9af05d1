import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";

/** Some members blow up, some have an output with no value, and the tolerance is loose enough for the audit to warn. */
export const TROUBLED = {
  model: { kind: "ode", parameters: { p: 1, q: 1 }, states: { y: 1 }, rates: { y: "p*y^2 + q*sin(9*t)" } },
  vary: { p: { uniform: [0, 0.55] }, q: { uniform: [-1, 1] } },
  design: { type: "saltelli", size: 64, drop_failed: true },
  time: { end: 2 },
  solver: { rtol: 0.01, atol: 0.01, fallback: "none" },
  outputs: { y_end: "y", root: "sqrt(y - 1.2)" },
  record: { times: [0.5, 1], members: 150 },
  audit: 16,
};

function digestOf(column) {
  const hash = createHash("sha256");
  for (const value of column) hash.update(`${value},`);
  return hash.digest("hex");
}

/** All that a folder says, but for times, for the code that the CPU had moved to by then, and for where its batches end. */
export function contentOf(folder) {
  const withoutCode = (key, value) => (key === "code" ? undefined : value);
  const { timings, ...run } = JSON.parse(readFileSync(join(folder, "run.json"), "utf8"), withoutCode);
  const files = readdirSync(folder).filter((name) => name !== "shards" && name !== "slurm");
  const tables = files
    .filter((name) => name.endsWith(".arrow"))
    .map((name) => {
      const table = tableFromIPC(readFileSync(join(folder, name)));
      const { fields, metadata } = table.schema;
      const columns = fields.map((field, j) => [
        String(field),
        field.metadata,
        digestOf(table.getChildAt(j)),
      ]);
      return { name, rows: table.numRows, metadata, columns };
    });
  return { files, run, tables };
}
