// Parameter tables as people and programs save them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { exportResults } from "../../src/store/export.js";
import { mergeShards } from "../../src/store/merge.js";
import { runInto, sharded, stopAfter } from "../store/runs.js";
import { folderWith } from "../support/cli.js";
import { contentOf } from "../support/folders.js";
import { hasPython, python } from "../support/python.js";
import { ode, run } from "../support/run.js";
import { columnsOf, designOf } from "./helpers.js";

async function read(content, options = {}) {
  const design = await designOf({}, { file: "runs", ...options }, content);
  const columns = Object.fromEntries(columnsOf(design).map((column, i) => [design.names[i], column]));
  return { ...columns, labels: design.labels, notes: design.notes.join() };
}

const PLAIN = { L: [1.5, 2], m: [3, 0.007], labels: undefined, notes: "" };
const UNITS = { notes: expect.stringMatching(/L in mm and m in kg. They are not converted/) };
const LABELS = { labels: ["a", "b"] };

test.each([
  ["ID,L,m\n7,1.5,3\n9,2,0.7%\n", {}],
  ["L;m;notes\n1,5;300 %;\n2;0,7%;\n", {}],
  ["name,L,who,m\na,1.5,L,3\nb,2,m,0.007\n", LABELS],
  [",L,m\na,1.5,3\nb,2,0.007\n", LABELS],
  [
    "name,L,m\na,1.5,3\nb,2,0.007\nTotal,3.5,3.007\n",
    { ...LABELS, notes: expect.stringMatching(/called "Total"/) },
  ],
  ['name,L,m\n"a\nand ""c""",1.5,3\nb,2,0.007\n', { labels: ['a and "c"', "b"] }],
  ['name,L,m\n5" pipe,1.5,3\n6" pipe,2,0.007\n', { labels: ['5" pipe', '6" pipe'] }],
  ["L m\na 1.5 3\nb 2 0.007\n", LABELS],
  ["L\tm\n1\t1.5\t3\n2\t2\t0.007\n", {}],
  ['"L","m"\n"4",1.5,3\n"9",2,0.007\n', {}],
  ["%eval_id interface L m\n1 NO_ID 1.5 3\n2 NO_ID 2 0.007\n", {}],
  ["L [mm] m [kg]\n1.5 3\n2 0.007\n", UNITS],
  ["L / mm,m in kg\n1.5,3\n2,0.007\n", UNITS],
  ["case,L,m\n,mm,kg\na,1.5,3\nb,2,0.007\n", { ...UNITS, ...LABELS }],
])("%j is read", async (content, others) => {
  expect(await read(content)).toEqual({ ...PLAIN, ...others });
});

test("the unit m under a heading is not taken for the parameter m", async () => {
  expect(await read("L,note\nm,\n1.5,a\n2,b\n")).toMatchObject({
    L: [1.5, 2],
    notes: expect.stringMatching(/L in m\./),
  });
});

test("design.columns chooses, and other columns may hold anything", async () => {
  const content = "length (mm),L,,mass\n1.5,x,8,3\n2,9,,0.007\n";
  expect(await read(content, { columns: { L: "length (mm)", m: "mass", k: "mass" } })).toEqual({
    ...PLAIN,
    k: PLAIN.m,
  });
  await expect(read(content, { columns: { L: "lenght (mm)", m: "mass" } })).rejects.toThrow(
    /design.columns.L: runs has no column.*\n.*"length \(mm\)"/,
  );
  await expect(read(content, { columns: { mass: "m" } })).rejects.toThrow(
    /columns.mass: .*\n.*parameter: heading/,
  );
});

test.each([
  ["L,dampng\n1,2\n3,n/a\n4,n/a\n", /Did you mean "damping"/],
  ["PART,l,M\na,1,2\nb,3,4\n", /line 1, column 2: The model has no parameter "l".*Did you mean "L"/s],
  ['name,L\n"a\nb",1\nc,x\n', /line 4, column "L"/],
  ["L,dampng\n1,2 mm\n", /Did you mean "damping"/],
  ["L,m\nabc,def\n1,2\n", /line 2, column "L": "abc" is not a finite number/],
  ["L,m\nn/a,n/a\n1,2\n", /line 2, column "L"/],
  ["L,m\n1,5,2\n2,5,3\n", /under no heading/],
  ["L (min),L (max)\n1,2\n", /also the heading of column 1/],
  ["L(0),m\n1,2\n", /no parameter "L\(0\)"/],
  ["name L m\na 1 2\n3 4\n", /line 3: This row has 2 of 3 cells/],
  [`name,L\n${"x".repeat(1001)},1\n`, /line 2: This label has more than 1,000 characters/],
])("%j is refused", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

describe.runIf(hasPython("pandas", "polars", "openpyxl"))("written by Python", () => {
  test("labels, indices and workbooks are read", async () => {
    const folder = folderWith();
    python(
      folder,
      `import datetime, openpyxl, pandas as pd, polars as pl
plain = pd.DataFrame({"L": [1.5, 2], "m": [3, 0.007]})
named = plain.assign(name=["a", "b"])
named.to_parquet("named.parquet")
named.astype({"name": "category"}).to_feather("category.arrow")
named.set_index("name").to_parquet("index.parquet")
pl.from_pandas(named).write_ipc("polars.arrow")
plain.set_axis(pd.RangeIndex(9, 3, -3, name="k")).to_feather("range.arrow")
plain.set_axis(pd.Index([4, 11], name="trial")).to_parquet("trial.parquet")
book = openpyxl.Workbook()
book.active.append(["Notes on L"])
sheet = book.create_sheet("Runs")
for row in [["Runs, 2 of them"], [], [None, "name", "L [mm]", "m (kg)", "day"], [None, "a", 1.5, "3", datetime.date(2020, 1, 2)], [None, "b", 2, 0.007]]:
    sheet.append(row)
sheet["D5"].number_format = "0.0%"
book.save("book.xlsx")
for name, value in [("formula", "=1+1"), ("error", "#N/A"), ("date", datetime.date(2020, 1, 2))]:
    sheet["C5"] = value
    book.save(name + ".xlsx")
print(0)`,
    );
    const from = (name) => read(readFileSync(join(folder, name)));
    for (const name of ["named.parquet", "category.arrow", "index.parquet", "polars.arrow"])
      expect(await from(name), name).toEqual({ ...PLAIN, ...LABELS });
    expect(await from("range.arrow")).toEqual({ ...PLAIN, k: [9, 6] });
    expect(await from("trial.parquet")).toEqual(PLAIN);
    expect(await from("book.xlsx")).toEqual({ ...PLAIN, ...LABELS, ...UNITS });
    for (const name of ["formula", "error", "date"])
      await expect(from(`${name}.xlsx`)).rejects.toThrow(/runs, sheet "Runs", line 5, column "L"/);
  });
});

describe("a labelled table", () => {
  const labels = Array.from({ length: 130 }, (_, i) => `=case ${i} é`);
  const studyIn = (folder) => ({
    model: ode({ x: "L" }, { x: "-x" }, { L: 1, m: 1 }),
    design: { file: join(folder, "runs.csv") },
    time: { end: 1 },
    outputs: { m: "x" },
  });
  const files = { "runs.csv": ["case,L", ...labels.map((label, i) => `${label},${i}`)].join("\n") };

  test("keeps its labels through a resumed run and a merge", async () => {
    const [study, out] = [studyIn(folderWith(files)), folderWith()];
    const { shards, out: merged, whole } = await sharded(study, 3);
    await mergeShards(shards, { out: merged }, nodePlatform);
    await stopAfter(50, out, study);
    await runInto(out, { resume: true }, study);
    expect([contentOf(out), contentOf(merged)]).toEqual([whole, whole]);
    expect([...tableFromIPC(readFileSync(join(out, "members.arrow"))).getChild("_label")]).toEqual(labels);
  });

  test("runs again from its own results, whose outputs are no parameters", async () => {
    const [study, out] = [studyIn(folderWith(files)), folderWith()];
    await runInto(out, {}, study);
    const again = (name, outputs) => run({ ...study, outputs, design: { file: join(out, name) } });
    expect((await again("members.arrow", { y: "m" })).members[7]).toMatchObject({
      L: 7,
      y: 1,
      _label: labels[7],
    });
    await exportResults(out, "parquet");
    expect((await again("members.parquet", { y: "m" })).members[7]).toMatchObject({
      L: 7,
      y: 1,
      _label: labels[7],
    });
  });
});

test("a last row that adds up the others is run, with a note", async () => {
  expect((await read("L,m\n1,2\n3,4\n5,7\n9,13\n")).notes).toMatch(/is the sum of those above it/);
  expect((await read("L,m\n1,2\n3,4\n5,7\n9,14\n")).notes).toBe("");
});
