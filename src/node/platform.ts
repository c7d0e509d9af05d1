import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { type Document, readDocument } from "../input/document.js";
import { Place } from "../input/place.js";
import type { File, Platform } from "../study/platform.js";
import { findAdapters } from "./adapters.js";
import { packagePath, VERSION } from "./package.js";
import { describeCpu, startThreads } from "./threads.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

async function read(path: string, from: string | undefined, place: Place): Promise<File> {
  const name = from === undefined || isAbsolute(path) ? path : join(dirname(from), path);
  try {
    return { name, bytes: await readFile(name) };
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    const base = from === undefined ? "the working folder" : "the study file";
    throw place.error(
      `Cannot read ${name}: ${CAUSES[code] ?? message}.`,
      `Check the path, which is relative to ${base}.`,
    );
  }
}

async function importDefault(name: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  // No caches: a library's caller may change the file between two runs.
  const jiti = createJiti(import.meta.url, { fsCache: false, moduleCache: false, interopDefault: false });
  const source = await readFile(name, "utf8");
  const exports = await jiti.evalModule(source, {
    filename: resolve(name),
    async: true,
    forceTranspile: true,
  });
  return (exports as { default?: unknown }).default;
}

const bundledFiles = (): Map<string, string> =>
  new Map(
    readdirSync(packagePath("studies/models")).map((file) => [
      file.replace(/\.\w+$/, ""),
      packagePath(`studies/models/${file}`),
    ]),
  );

export const nodePlatform: Platform = {
  version: VERSION,
  readFile: read,
  importDefault,
  bundledModels: () => [...bundledFiles().keys()],
  readBundledModel: (name) => read(bundledFiles().get(name) ?? name, undefined, new Place()),
  findAdapters,
  describeCpu,
  startThreads,
};

export async function readStudyFile(path: string, assignments: readonly string[]): Promise<Document> {
  const { name, bytes } = await read(path, undefined, new Place());
  return readDocument(name, bytes, assignments);
}
