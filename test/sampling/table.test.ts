import { readFileSync } from "node:fs";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/input/place.js";
import { columnsOf, designOf, UNIT } from "./helpers.js";

const TABLE = { type: "table", file: "runs" };

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

async function read(content: string | Uint8Array): Promise<Record<string, number[]>> {
  const design = await designOf({}, TABLE, content);
  return Object.fromEntries(columnsOf(design).map((column, i) => [design.names[i], column]));
}

describe("a table design", () => {
  const csv = "m,L\n3,10\n1,30\n2,20\n";

  test("has a member for each row, and is rebuilt from its stored form", async () => {
    const design = await designOf({}, { file: "runs" }, csv);
    expect(design).toMatchObject({ size: 3, names: ["m", "L"], nominal: [2, 20], notes: [], spec: TABLE });
    expect(design.extremes.flat()).toEqual([1, 3, 10, 30]);
    expect(columnsOf(await designOf({}, design.spec, csv), 1, 1)).toEqual([[1], [30]]);
  });

  test("refuses vary, a wrong size and a missing file", async () => {
    await expect(designOf({ k: UNIT }, TABLE, csv)).rejects.toThrow(/^vary: A table design/);
    await expect(designOf({}, { ...TABLE, size: 4 }, csv)).rejects.toThrow(/has 3 rows, not 4/);
    await expect(designOf({}, { type: "table" })).rejects.toThrow(/design\.file: .*needs a file/);
  });
});

describe("CSV", () => {
  const plain = "L,länge\n1.5,-2\n0.125,1234.5\n";

  test.each<[string, string | Uint8Array]>([
    ["nothing unusual", plain],
    ["a byte-order mark and Windows line ends", `\ufeff${plain.replaceAll("\n", "\r\n")}`],
    ["UTF-16 and tabs", Buffer.from(`\ufeff${plain.replaceAll(",", "\t")}`, "utf16le")],
    ["Windows-1252", Buffer.from(plain, "latin1")],
    ["a decomposed umlaut", plain.normalize("NFD")],
    ["semicolons and decimal commas", "sep=;\nL;länge\n1,5;-2\n0,125;1.234,5\n"],
    ["quoted decimal commas", '"L","länge"\n"1,5","-2"\n"0,125", "1 234,5"\n'],
    ["separators of thousands", 'L,länge\n1.5,-2\n0.125,"1,234.5"\n'],
    ["a title that names parameters", `Sweep of L, m and k for 2" pipe\n2024\n,\n${plain}`],
    ["empty rows and columns", "\n,L,länge,\n,,,\n,1.5,-2,\n\n,0.125,1234.5,\n,,,\n"],
    ["a pandas index", ",L,länge\n0,1.5,-2\n1,0.125,1234.5\n"],
    ["a pandas index saved twice", ",Unnamed: 0,L,länge\na,0,1.5,-2\nb,1,0.125,1234.5\n"],
    ["pasted minus signs and spaces", "L , länge\u200b\n\u00a01.5,−2\n1.25E−1, +1234.5"],
    ["NumPy's layout", "# L länge\n1.5e+00  -2.0e+00\n# the heavy case\n1.25e-01 1.2345e+03\n"],
    ["a repeated header", "L,länge\n1.5,-2\nL,länge\n0.125,1234.5\n"],
  ])("with %s is read", async (_, content) => {
    expect(await read(content)).toEqual({ L: [1.5, 0.125], länge: [-2, 1234.5] });
  });

  test.each(["L,m\n1.125,2\n", "L;m\n1,125;2\n", "L;m\n1.125;2.0\n", "L\tm\n1,125\t2,0\n"])(
    "%j shows that its mark is a decimal one",
    async (content) => {
      expect(await read(content)).toEqual({ L: [1.125], m: [2] });
    },
  );

  test("takes the micro sign for mu", async () => {
    expect(await read("\u00b5\n1\n")).toEqual({ μ: [1] });
  });

  test.each([
    ["L,m\n1,2\n,\n3,4\n", /empty rows, the first on line 3/],
    ["L\n1\n\n3\n", /empty rows, the first on line 3/],
    ["L\n1,5\n3\n", /decimal marks/],
  ])("%j is read with a note", async (content, note) => {
    expect(await designOf({}, TABLE, content)).toMatchObject({
      size: 2,
      notes: [expect.stringMatching(note)],
    });
  });

  test.each([
    ["L,m\n1,2\n\n3,\n", /design\.file: runs, line 4, column "m": The cell is empty/],
    ["L,m\n1\n", /line 2, column "m": The cell is empty/],
    ['L\n1\n""\n2\n', /line 3, column "L": The cell is empty/],
    ["L,m\n1,NaN\n", /line 2, column "m": "NaN" is not a finite number/],
    ["L,m\n#N/A,1\n", /line 2, column "L": "#N\/A"/],
    ["L\n1e999\n", /not a finite number/],
    ["L\n0x10\n", /not a finite number/],
    ["L\n5 mm\n", /no unit/],
    ['L,m\n"1,2\n3,4\n', /line 2, column "L"/],
    ["L,m\n1,5,2,5\n", /line 2, column 3: "2" is under no heading.\n.*semicolons/],
    [",m\n0.5,2\n", /line 2, column 1: "0.5" is under no heading/],
    ["L;m\n1.234;2\n", /line 2, column "L": "1.234" could mean 1234 or 1.234/],
    ["L;m\n1.234;2,5\n", /could mean/],
    ['L,m\n"1,234",2.5\n', /could mean/],
    ["Title\nL,dampng\n1,2\n", /line 2, column 2: .*"dampng".\n.*Did you mean "damping"/],
    ["Title\nl;M\n1;2\n", /line 2, column 1: .*\n.*Did you mean "L"/],
    ["dampng\n1\n2\n", /Did you mean "damping"/],
    ["L,m,L\n1,2,3\n", /column 3: "L" is also the heading of column 1/],
    ["1,2\n3,4\n", /no header/],
    ["L,m\n", /no rows/],
    ["", /is empty/],
    ["PK\x03\x04", /workbook/],
  ])("%j is refused", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

describe("Arrow and Parquet", () => {
  const fromPandas = ["lz4.feather", "zstd.feather", "snappy.parquet", "zstd.parquet"];

  test.each(fromPandas)("%s from pandas is read without its index, wherever its bytes lie", async (name) => {
    const misaligned = Uint8Array.of(0, ...fixture(name)).subarray(1);
    expect(await read(misaligned)).toEqual({ L: [1.5, -2.25, 0.1], m: [1, 2, 3], k: [0.5, 4, 8] });
  });

  test.each(fromPandas)("%s cut short is refused as bad input", async (name) => {
    await expect(read(fixture(name).subarray(0, -200))).rejects.toThrow(InputError);
  });

  test("linked LZ4 blocks are read", async () => {
    expect(await read(fixture("long.feather"))).toEqual({
      L: Array.from({ length: 30_000 }, (_, i) => (i % 97) / 4),
    });
  });

  test("decimals and categories are read by value", async () => {
    expect(await read(fixture("decimal-category.feather"))).toEqual({ L: [1.1, -0.07], m: [2.5, 1.5] });
  });

  test.each([
    [32, 9],
    [64, 18],
    [128, 38],
    [256, 76],
  ])("decimals of %i bits are read to the nearest double", async (bits, digits) => {
    const longest = Number(`-${"7".repeat(digits - 3)}.125`);
    expect(await read(fixture(`decimal${bits}.feather`))).toEqual({ L: [1.5, -2.25, 0.001, longest] });
  });

  test("a stream of several batches is read", async () => {
    const batch = tableFromArrays({ k: Int32Array.of(1, -2) });
    expect(await read(tableToIPC(batch.concat(batch), "stream"))).toEqual({ k: [1, -2, 1, -2] });
  });

  test.each([
    [
      "a null in Arrow",
      tableToIPC(tableFromArrays({ L: [1, null] })),
      /row 2, column "L": The value is missing/,
    ],
    ["a null in Parquet", fixture("null.parquet"), /row 2, column "L": The value is missing/],
    ["a NaN", tableToIPC(tableFromArrays({ L: [1, Number.NaN] })), /row 2, column "L": The value is NaN/],
    ["text", tableToIPC(tableFromArrays({ L: ["1"] })), /column "L": Its type is not numeric/],
    ["a date in Arrow", fixture("date.feather"), /not numeric/],
    ["a date in Parquet", fixture("date.parquet"), /not numeric/],
    ["an unknown column", tableToIPC(tableFromArrays({ dampng: [1] })), /Did you mean "damping"/],
  ])("%s is refused", async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});
