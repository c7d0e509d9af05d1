import { readFileSync } from "node:fs";
import { CompressionType, compressionRegistry } from "apache-arrow";
import { expect, onTestFinished, test } from "vitest";
import { Place } from "../../src/input/place.js";
import { readPoints } from "../../src/model/tables/file.js";
import { lz4FrameSize } from "../../src/sampling/table/lz4.js";
import { zstdSizeBound } from "../../src/sampling/table/zstd.js";
import { columnsOf, designOf } from "./helpers.js";

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const read = (content) => designOf({}, { type: "table", file: "runs" }, content);
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

function patched(name, from, to) {
  const bytes = fixture(name);
  bytes.set(hex(to), bytes.indexOf(hex(from)));
  return bytes;
}

test.each(["zeros.feather", "zeros.parquet"])("%s, of a few kB, has too many numbers", async (name) => {
  await expect(read(fixture(name))).rejects.toThrow(
    /^design\.file: runs: The table has 126,000,000 numbers; the limit is 125,000,000\.\n {2}Split it/,
  );
  await expect(
    readPoints({ name, bytes: fixture(name) }, {}, new Place().at("tables", "cam"), () => {}),
  ).rejects.toThrow(/^tables\.cam\.file: .* 42,000,000 points; the limit is 1,000,000/);
});

test("a Zstandard frame that claims 2 GiB is refused before it is decoded", async () => {
  const bytes = patched("zstd.feather", "28b52ffd 2018 c10000", "28b52ffd a0 000000 7f a90000");
  await expect(read(bytes)).rejects.toThrow(/Once decompressed, .* limit of 2,000,000,000 bytes/);
});

test("frames that state no size are measured by their blocks", () => {
  // Two runs of 131,072 bytes, and a stored block of three.
  expect(zstdSizeBound(hex("28b52ffd 00 58 020010 00 020010 00 190000 010203"))).toBe(2 * 131_072 + 3);
  // One literal, a copy of 4 + 15 + 255 + 255 + 1 bytes, and one more literal.
  expect(lz4FrameSize(hex("04224d18 60 40 82 09000000 1f 00 0100 ffff01 1000 00000000"))).toBe(532);
});

test("Parquet's runs are read, unless they or their page claim more rows than the file has", async () => {
  expect(columnsOf(await read(fixture("runs.parquet")), 99_998)).toEqual([[2.5, 2.5]]);
  // c09a0c is 200,000: the count of 100,000, shifted by a bit.
  for (const [from, to, reason] of [
    ["2c15 c09a0c", "2c15 c09a7f", /a page of "L" does not fit its 100000 rows/],
    ["04000000 c09a0c", "04000000 c09a7f", /a run is longer than its page/],
    ["0101 c09a0c", "0101 c09a7f", /a run is longer than its page/],
  ])
    await expect(read(patched("runs.parquet", from, to))).rejects.toThrow(reason);
});

test("an application's own Arrow codec is left in place", async () => {
  const codec = { decode: (data) => data };
  compressionRegistry.set(CompressionType.ZSTD, codec);
  onTestFinished(() => compressionRegistry.set(CompressionType.ZSTD, {}));
  expect(columnsOf(await read(fixture("zstd.feather")))[0]).toEqual([1.5, -2.25, 0.1]);
  expect(compressionRegistry.get(CompressionType.ZSTD)).toBe(codec);
});

test("blank lines of a CSV file take no room in its columns", async () => {
  expect(columnsOf(await read(`L,m,k\n1,2,3${"\n".repeat(1000)}4,5,6`))).toEqual([
    [1, 4],
    [2, 5],
    [3, 6],
  ]);
});
