// Tells holonom's files from a user's files of the same names, which are never replaced or removed.

import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { InputError } from "../input/place.js";
import { RESULT_FILES, RUN } from "./file-names.js";
import { removeFile } from "./replacing.js";
import { StoredTable } from "./stored-table.js";
import { writeWholeFile } from "./whole-file.js";

/** The digest of each export, by name. A CSV file has no other mark of where it came from. */
const EXPORTS = ".holonom-exports.json";

const readObject = (path: string): Promise<Record<string, unknown> | undefined> =>
  readFile(path, "utf8")
    .then((text) => Object(JSON.parse(text)))
    .catch(() => undefined);

/** Undefined for a file that does not say: a report, or a damaged one. */
async function isOurs(folder: string, name: string): Promise<boolean | undefined> {
  const path = join(folder, name);
  if (name === RUN) return readObject(path).then((run) => run && "format" in run && "statuses" in run);
  if (!name.endsWith(".arrow")) return undefined;
  return StoredTable.open(path).then(
    ({ schema }) => schema.metadata.has("holonom.format"),
    () => undefined,
  );
}

/** Whether the folder holds results. Throws if a run would replace someone else's file. */
export async function holdsResults(folder: string): Promise<boolean> {
  const names = RESULT_FILES.filter((name) => existsSync(join(folder, name)));
  const ours = await Promise.all(names.map((name) => isOurs(folder, name)));
  const foreign = names.find((_, k) => !(ours[k] ?? ours.includes(true)));
  if (foreign)
    throw new InputError(
      `${join(folder, foreign)} was not written by holonom, and a run would replace it.\n  Move it, or choose another --out.`,
    );
  return names.length > 0;
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest("hex");
}

export async function noteExport(folder: string, name: string): Promise<void> {
  const path = join(folder, EXPORTS);
  const digests = { ...(await readObject(path)), [name]: await digestOf(join(folder, name)) };
  await writeWholeFile(path, JSON.stringify(digests));
}

/** An export that was edited since is the user's, and stays. */
export async function removeExports(folder: string): Promise<void> {
  for (const [name, digest] of Object.entries((await readObject(join(folder, EXPORTS))) ?? {})) {
    const path = join(folder, basename(name));
    if ((await digestOf(path).catch(() => undefined)) === digest) await removeFile(path);
  }
  await removeFile(join(folder, EXPORTS));
}
