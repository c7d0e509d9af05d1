import { readdirSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { runStudy } from "../../src/index.js";
import { InputError } from "../../src/input/place.js";
import { reals, recordBatch } from "../../src/results/arrow.js";
import { csvChunks } from "../../src/results/csv.js";
import { parquetChunks } from "../../src/results/parquet.js";
import { exportResults } from "../../src/store/export.js";
import { StoredResults } from "../../src/store/stored-results.js";
import { writeWholeFile } from "../../src/store/whole-file.js";
import { filled } from "../report/synthetic.js";
import { folderWith } from "../support/cli.js";
import { hasPython, python } from "../support/python.js";
import { ode } from "../support/run.js";

async function results(more = {}) {
  const out = folderWith();
  const study = {
    model: ode({ x: 1 }, { x: "-sqrt(k)*x" }, { k: 1 }),
    vary: { k: { linspace: [-0.25, 2, 10] } },
    time: { end: 1 },
    outputs: { θ: "x", half: { time_when: "x < 0.5" } },
    record: { times: [0, 1], members: 3 },
    ...more,
  };
  await runStudy(study, { backend: "cpu", threads: 1, batchSize: 4, out });
  return out;
}

async function* batchesOf(...batches) {
  yield* batches;
}

test("stored batches line up, also where trajectories have no rows", async () => {
  const rows = [];
  for await (const { members, trajectories } of (await StoredResults.open(await results())).batches()) {
    rows.push([members.numRows, trajectories.numRows > 0]);
  }
  expect(rows).toEqual([
    [3, true],
    [4, false],
    [3, false],
  ]);
});

test.each([
  ["does not exist", (file) => rmSync(file(""), { recursive: true })],
  ["holds no results", (file) => readdirSync(file("")).map((name) => rmSync(file(name)))],
  ["has not finished", (file) => rmSync(file("run.json"))],
  ["is not valid JSON", (file) => writeFileSync(file("run.json"), "{")],
  ["was not written by holonom", (file) => writeFileSync(file("run.json"), "{}")],
  ["has format 2", (file) => writeFileSync(file("run.json"), '{"format": 2}')],
  ["members.arrow is missing", (file) => rmSync(file("members.arrow"))],
  ["members.arrow is damaged", (file) => truncateSync(file("members.arrow"), 900)],
  [
    "is not from the same run",
    async (file) =>
      renameSync(join(await results({ time: { end: 2 } }), "trajectories.arrow"), file("trajectories.arrow")),
  ],
])("a folder is refused: %s", async (message, spoil) => {
  const folder = await results();
  await spoil((name) => join(folder, name));
  const error = await StoredResults.open(folder).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test.runIf(hasPython("pandas", "polars", "pyarrow"))(
  "pandas, Polars and pyarrow read back what the Arrow files hold",
  async () => {
    const folder = await results({ convergence: { methods: ["rk4"], steps: [0.1, 0.05] } });
    for (const format of ["parquet", "csv"]) await exportResults(folder, format);
    // Enough rows for two row groups, and the doubles that are easiest to lose.
    const edges = [
      -0,
      0,
      5e-324,
      Number.MAX_VALUE,
      1e21,
      2 ** 60,
      0.1 + 0.2,
      Number.NEGATIVE_INFINITY,
      Number.NaN,
    ];
    const values = filled(140_000, (i) => edges[i] ?? i / 7);
    const long = recordBatch(
      [..."abcdefgh"].map((name) => [name, reals(values)]),
      new Map(),
    );
    await writeWholeFile(join(folder, "long.parquet"), parquetChunks(long.schema, batchesOf(long)));
    await writeWholeFile(join(folder, "none.parquet"), parquetChunks(long.schema, batchesOf()));
    await writeWholeFile(
      join(folder, "edges.csv"),
      csvChunks(long.schema, batchesOf(long.slice(0, edges.length))),
    );

    const found = python(
      folder,
      `
import glob, json, warnings, pandas as pd, polars as pl, pyarrow.feather as feather, pyarrow.parquet as pq
# Only older pandas needs float_precision, and newer pandas warns of it.
warnings.simplefilter("ignore")
names = sorted(path[:-6] for path in glob.glob("*.arrow"))
for name in names:
    table = feather.read_table(name + ".arrow")
    stored = pq.read_table(name + ".parquet")
    assert stored.to_pydict() == table.to_pydict(), name
    assert stored.schema.metadata == table.schema.metadata, name
    assert [f.metadata or None for f in stored.schema] == [f.metadata or None for f in table.schema], name
    assert pl.read_parquet(name + ".parquet").to_dicts() == table.to_pylist(), name
    assert pl.read_csv(name + ".csv").to_dicts() == table.to_pylist(), name
    frame = table.to_pandas()
    pd.testing.assert_frame_equal(pd.read_parquet(name + ".parquet"), frame, check_exact=True, check_dtype=False, check_categorical=False)
    read = pd.read_csv(name + ".csv", float_precision="round_trip")
    numbers = frame.select_dtypes("number")
    pd.testing.assert_frame_equal(read[numbers.columns], numbers, check_exact=True)
    assert list(read.columns) == table.column_names, name
long = pq.read_table("long.parquet")["h"].to_pylist()
assert long[9:] == [i / 7 for i in range(9, 140000)]
print(json.dumps({
    "names": names,
    "nulls": pq.read_table("members.parquet")["θ"].null_count,
    "groups": pq.ParquetFile("long.parquet").num_row_groups,
    "none": pl.read_parquet("none.parquet").shape,
    "edges": [list(map(repr, cells)) for cells in (long[:9], pl.read_csv("edges.csv")["a"])],
}))`,
    );
    const printed =
      "-0.0 0.0 5e-324 1.7976931348623157e+308 1e+21 1.152921504606847e+18 0.30000000000000004 -inf None".split(
        " ",
      );
    expect(found).toEqual({
      names: ["contributors", "convergence", "members", "reference", "statistics", "trajectories"],
      nulls: 2,
      groups: 2,
      none: [0, 8],
      edges: [printed, printed],
    });
  },
);

test("text stays text in CSV headers and cells", async () => {
  const names = ["=cmd", "-x", "+1", "@a", " =b", "'c", 'a,"b"\nc', "plain"];
  const folder = await results({ outputs: Object.fromEntries(names.map((name) => [name, "-x"])) });
  await exportResults(folder, "csv");
  const [members, statistics] = ["members", "statistics"].map((name) =>
    parse(readFileSync(join(folder, `${name}.csv`))),
  );
  const inert = [...names.slice(0, 6).map((name) => `'${name}`), ...names.slice(6)];
  expect(members[0].slice(2, 10)).toEqual(inert);
  expect(statistics.slice(1).map(([output]) => output)).toEqual(inert);
  expect(members.at(-1)[2]).toMatch(/^-0\.243/);
});

test("a failed write leaves the earlier file, and nothing else", async () => {
  const folder = folderWith({ "a.csv": "earlier" });
  async function* failing() {
    yield "half";
    throw new Error("cut short");
  }
  await expect(writeWholeFile(join(folder, "a.csv"), failing())).rejects.toThrow("cut short");
  expect(readdirSync(folder)).toEqual(["a.csv"]);
  expect(readFileSync(join(folder, "a.csv"), "utf8")).toBe("earlier");
});
