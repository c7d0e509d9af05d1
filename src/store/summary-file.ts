// A summary in a file: CBOR of its study's fingerprint, a checksum, and its own CBOR as a string of bytes.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { crc32 } from "node:zlib";
import type { StoredSummary } from "../run/study-summary.js";
import { damaged } from "./stored-table.js";

const cbor = () => import("cborg/extended");

/** `fingerprint` is that of the study. */
export async function encodeSummary(
  summary: StoredSummary,
  fingerprint: string | undefined,
): Promise<Uint8Array> {
  const { encode } = await cbor();
  const content = encode(summary);
  return encode({ fingerprint, checksum: crc32(content), content });
}

/** Undefined if there is no such file. */
export async function readSummary(
  path: string,
  fingerprint: string | undefined,
): Promise<StoredSummary | undefined> {
  if (!existsSync(path)) return undefined;
  const [{ decode }, bytes] = await Promise.all([cbor(), readFile(path)]);
  let file: { fingerprint?: string; checksum: number; content: Uint8Array };
  try {
    file = decode(bytes);
    if (crc32(file.content) !== file.checksum) throw new RangeError("The checksum differs.");
  } catch {
    throw damaged(path, "is damaged, or was not written by holonom");
  }
  if (file.fingerprint !== fingerprint) throw damaged(path, "is not from the same run as run.json");
  return decode(file.content);
}
