// The files that a study names. They are all of the user's that the server gives out.
import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { readDocument } from "../input/document.js";
import { isMapping } from "../input/validate.js";
import { fileName } from "../page/protocol.js";
import { nodePlatform } from "../platform/node/platform.js";

const valueAt = (data: unknown, ...keys: string[]): unknown =>
  keys.reduce((value, key) => (isMapping(value) ? value[key] : undefined), data);

/** A file with a mistake in it names nothing. The page will show the mistake. */
async function dataOf(path: string): Promise<unknown> {
  try {
    return readDocument(path, await readFile(path)).data;
  } catch {
    return undefined;
  }
}

/** Their paths, by the names that the page asks for. `name` is the study's own. */
export async function namedFiles(path: string, name: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  function add(
    written: unknown,
    from: { path: string; name: string },
  ): { path: string; name: string } | undefined {
    if (typeof written !== "string" || nodePlatform.bundledModels().includes(written)) return undefined;
    const file = { path: resolve(dirname(from.path), written), name: fileName(written, from.name) };
    files.set(file.name, file.path);
    return file;
  }

  const study = await dataOf(path);
  add(valueAt(study, "design", "file"), { path, name });
  const modelFile = add(valueAt(study, "model"), { path, name });
  const model = modelFile ? await dataOf(modelFile.path) : valueAt(study, "model");
  const tables = valueAt(model, "tables");
  for (const part of [valueAt(model, "urdf"), ...(isMapping(tables) ? Object.values(tables) : [])])
    add(valueAt(part, "file"), modelFile ?? { path, name });
  return files;
}
