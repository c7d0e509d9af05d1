// Record batches from encoded rows, with the metadata that describes them.

import type { Data, RecordBatch } from "apache-arrow";
import { STATUSES } from "../kernel/status.js";
import type { ModelSpec } from "../model/model.js";
import { LABEL } from "../sampling/table/columns.js";
import { abridged } from "./abridged-study.js";
import { type Column, categories, numbers, recordBatch, texts } from "./arrow.js";
import { FORMAT } from "./columns.js";
import { type Description, MOST_RECORDS, type ResultBatch, ROLE, type Role } from "./description.js";
import type { EncodedColumn, EncodedRows } from "./encoding.js";
import { mapTables } from "./rows.js";

export class TableMaker {
  readonly metadata: Map<string, string>;
  private readonly labels: readonly string[] | undefined;
  private readonly dictionaries: ReadonlyMap<string, (indices: Int8Array) => Data>;
  /** The metadata of the fields of `members` and `reference`, and of `trajectories`. */
  private readonly marks: ReadonlyMap<string, Map<string, string>>[];

  constructor(
    {
      study,
      notUnique,
      design,
    }: {
      readonly study: { readonly model: ModelSpec };
      readonly notUnique: ReadonlySet<string>;
      readonly design: { readonly labels?: readonly string[] };
    },
    { varied, outputs, comparisons, recorded, mostRecords }: Description,
    solvers: readonly string[],
  ) {
    this.labels = design.labels;
    this.metadata = new Map([
      ["holonom.format", String(FORMAT)],
      ["holonom.study", JSON.stringify(abridged(study))],
    ]);
    this.dictionaries = new Map([
      ["status", categories(STATUSES, 0)],
      ["solver", categories(solvers, 1)],
    ]);
    const marked = (name: string, role: Role): [string, Map<string, string>] => {
      const marks = new Map<string, string>([[ROLE, role]]);
      if (notUnique.has(name)) marks.set("holonom.unique", "false");
      return [name, marks];
    };
    this.marks = [
      new Map([
        ...varied.map((name) => marked(name, "parameter")),
        ...outputs.map((name) => marked(name, comparisons.includes(name) ? "comparison" : "output")),
      ]),
      new Map([
        ["t", new Map([[MOST_RECORDS, String(mostRecords)]])],
        ...recorded.map((name) => marked(name, "recorded")),
      ]),
    ];
  }

  batch(rows: EncodedRows): ResultBatch {
    return mapTables(rows, (columns, table) =>
      this.table(
        columns,
        this.marks[Number(table === "trajectories")],
        table === "trajectories" ? undefined : this.labels,
      ),
    );
  }

  private table(
    columns: ReadonlyMap<string, EncodedColumn>,
    marks: ReadonlyMap<string, Map<string, string>>,
    labels: readonly string[] | undefined,
  ): RecordBatch {
    const built = [...columns].map(
      ([name, column]): Column => [
        name,
        this.dictionaries.get(name)?.(column.data as Int8Array) ?? numbers(column),
        marks.get(name),
      ],
    );
    const members = columns.get("member")?.data as BigInt64Array;
    if (labels) built.push([LABEL, texts(Array.from(members, (member) => labels[Number(member)]))]);
    return recordBatch(built, this.metadata);
  }
}
