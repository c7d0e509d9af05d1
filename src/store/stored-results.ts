// A finished folder of results, read back.

import { existsSync, readdirSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { DataType, type RecordBatch } from "apache-arrow";
import { z } from "zod";
import type { Findings, Row } from "../analysis/analysis.js";
import { InputError } from "../input/place.js";
import { FORMAT } from "../results/columns.js";
import { type Description, describe, type ResultBatch } from "../results/description.js";
import type { Run } from "../run/run.js";
import type { StoredSummary } from "../run/study-summary.js";
import { COMPANIONS, FINDINGS, JOURNAL, SUMMARY } from "./file-names.js";
import { damaged, StoredTable } from "./stored-table.js";
import { readSummary } from "./summary-file.js";

/** Enough to tell holonom's run.json from another program's. */
const runSchema = z.object({
  format: z.literal(FORMAT),
  version: z.string(),
  study: z.object({}),
  device: z.object({ backend: z.string(), description: z.string(), precision: z.string() }),
  members: z.number(),
  statuses: z.record(z.string(), z.number()),
  timings: z.record(z.string(), z.number()),
  warnings: z.array(z.string()),
});

function requireFinished(path: string): void {
  const remedy = "Give the folder that `holonom run` wrote, such as results/<study name>.";
  if (!existsSync(path)) throw new InputError(`${path} does not exist.\n  ${remedy}`);
  if (!statSync(path).isDirectory()) throw new InputError(`${path} is a file, not a folder.\n  ${remedy}`);
  const names = readdirSync(path);
  if (names.includes("run.json")) return;
  throw new InputError(
    names.some((name) => name === JOURNAL || name.startsWith("members.arrow"))
      ? `${path} holds a run that has not finished.\n  Wait for it to end, or go on with holonom run --resume.`
      : `${path} holds no results.\n  ${remedy}`,
  );
}

function refuseNewer(path: string, format: unknown): void {
  if (Number(format) > FORMAT) {
    throw new InputError(
      `${path} has format ${Number(format)}, and this holonom reads format ${FORMAT}.\n  Use a newer holonom.`,
    );
  }
}

export async function readRun(path: string): Promise<Run> {
  const text = await readFile(path, "utf8");
  let run: Run | undefined;
  try {
    run = JSON.parse(text);
  } catch {
    throw damaged(path, "is not valid JSON");
  }
  refuseNewer(path, run?.format);
  if (!run || !runSchema.safeParse(run).success) throw damaged(path, "was not written by holonom");
  return run;
}

async function openTable(folder: string, name: string): Promise<StoredTable> {
  const table = await StoredTable.open(join(folder, `${name}.arrow`));
  const format = table.schema.metadata.get("holonom.format");
  refuseNewer(table.path, format);
  if (format !== String(FORMAT)) throw damaged(table.path, "was not written by holonom");
  return table;
}

function kindOf(type: DataType): Findings["columns"][string] {
  if (DataType.isFloat(type)) return "real";
  if (DataType.isInt(type)) return "integer";
  return DataType.isBool(type) ? "boolean" : "text";
}

async function readFindings(table: StoredTable): Promise<Findings> {
  const { fields } = table.schema;
  const plain = (cell: Row[string] | bigint): Row[string] => (typeof cell === "bigint" ? Number(cell) : cell);
  const rows: Row[] = [];
  for await (const batch of table.batches()) {
    const columns = fields.map((_, j) => batch.getChildAt(j));
    for (let i = 0; i < batch.numRows; i++) {
      rows.push(Object.fromEntries(fields.map(({ name }, j) => [name, plain(columns[j]?.get(i))])));
    }
  }
  return { columns: Object.fromEntries(fields.map(({ name, type }) => [name, kindOf(type)])), rows };
}

/** Reads `members` and its companions side by side. */
export async function* inStep(
  streams: Readonly<Record<string, AsyncGenerator<RecordBatch, void>>>,
): AsyncGenerator<ResultBatch, void> {
  try {
    for await (const members of streams.members) {
      const [trajectories, reference] = await Promise.all(
        COMPANIONS.map(async (name) => (await streams[name]?.next())?.value as RecordBatch | undefined),
      );
      yield { members, ...(trajectories && { trajectories }), ...(reference && { reference }) };
    }
  } finally {
    for (const stream of Object.values(streams)) await stream.return();
  }
}

export class StoredResults {
  readonly description: Description;

  private constructor(
    readonly run: Run,
    members: StoredTable,
    /** Every table in the folder, by the name of its file without ".arrow". */
    readonly tables: ReadonlyMap<string, StoredTable>,
  ) {
    this.description = describe(members.schema, tables.get("trajectories")?.schema);
  }

  static async open(path: string): Promise<StoredResults> {
    requireFinished(path);
    const run = await readRun(join(path, "run.json"));
    if (run.members === 0)
      throw new InputError(`${path} holds a shard with no members.\n  Join the shards with holonom merge.`);
    const members = await openTable(path, "members");
    const tables = new Map([["members", members]]);
    for (const name of [...COMPANIONS, ...FINDINGS]) {
      if (!existsSync(join(path, `${name}.arrow`))) continue;
      const table = await openTable(path, name);
      const isSameStudy =
        table.schema.metadata.get("holonom.study") === members.schema.metadata.get("holonom.study");
      if (!isSameStudy || (COMPANIONS.includes(name) && table.batchCount !== members.batchCount)) {
        throw damaged(table.path, "is not from the same run as members.arrow");
      }
      tables.set(name, table);
    }
    return new StoredResults(run, members, tables);
  }

  /** The batches as the run wrote them, one in memory at a time. */
  batches(): AsyncGenerator<ResultBatch, void> {
    return inStep(Object.fromEntries([...this.tables].map(([name, table]) => [name, table.batches()])));
  }

  /** The small tables that the analyses gave. */
  async findings(): Promise<Record<string, Findings>> {
    const findings: Record<string, Findings> = {};
    for (const [name, table] of this.tables)
      if (FINDINGS.includes(name)) findings[name] = await readFindings(table);
    return findings;
  }
}

/** The summary in a finished folder. Undefined if it has none, and its rows serve. */
export async function storedSummary(folder: string, run: Run): Promise<StoredSummary | undefined> {
  const path = join(folder, SUMMARY);
  const summary = await readSummary(path, run.fingerprint);
  if (!summary && run.study.keep !== undefined) throw damaged(path, "is missing");
  return summary;
}
