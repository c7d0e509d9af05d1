import { createReadStream, readdirSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { getHeapStatistics } from "node:v8";
import type { NativeCompiler } from "../../backends/cpu/native-builds.js";
import { type Document, readDocument } from "../../input/document.js";
import { grouped, LIMITS } from "../../input/limits.js";
import { Place } from "../../input/place.js";
import { isUrdf } from "../../model/urdf/detect.js";
import { scrambleWithoutVectors } from "../../sampling/cubes/owen.js";
import type { File, Platform } from "../../study/platform.js";
import { findAdapters } from "./adapters.js";
import { packagePath, VERSION } from "./package.js";
import { addressSpaceLimit } from "./quotas.js";
import { describeCpu, startThreads } from "./threads.js";

if (Number.isFinite(addressSpaceLimit())) scrambleWithoutVectors();

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** Throws a RangeError if the file is too large. A pipe has no size, so the bytes are counted as well. */
async function readBounded(name: string): Promise<Uint8Array> {
  if ((await stat(name)).size > LIMITS.fileBytes) throw new RangeError(name);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of createReadStream(name) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LIMITS.fileBytes) throw new RangeError(name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function read(path: string, from: string | undefined, place: Place): Promise<File> {
  const name = from === undefined || isAbsolute(path) ? path : join(dirname(from), path);
  try {
    return { name, bytes: await readBounded(name) };
  } catch (error) {
    if (error instanceof RangeError)
      throw place.error(
        `Cannot read ${name}: it has more than ${grouped(LIMITS.fileBytes)} bytes.`,
        "Check that it is the right file. Split a table this large, or save it as Parquet.",
      );
    const { code = "", message } = error as NodeJS.ErrnoException;
    const base = from === undefined ? "the working folder" : "the file that names it";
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
  heapBytes: getHeapStatistics().heap_size_limit,
  readFile: read,
  importDefault,
  bundledModels: () => [...bundledFiles().keys()],
  readBundledModel: (name) => read(bundledFiles().get(name) ?? name, undefined, new Place()),
  findAdapters,
  describeCpu,
  startThreads,
  nativeCompiler() {
    // Most runs end before they need it.
    let compiler: Promise<NativeCompiler> | undefined;
    return {
      async build(program, signal) {
        compiler ??= import("./native/compiler.js").then(({ systemCompiler }) => systemCompiler());
        return (await compiler).build(program, signal);
      },
    };
  },
};

/** With `orRobot`, a URDF file stands for a study that lets the robot go for a second. */
export async function readStudyFile(
  path: string,
  assignments: readonly string[],
  { orRobot = false } = {},
): Promise<Document> {
  const { name, bytes } = await read(path, undefined, new Place());
  if (!isUrdf(name, bytes)) return readDocument(name, bytes, assignments);
  const file = basename(name);
  if (!orRobot)
    throw new Place(() => name).error(
      "This is a robot, and not a study.",
      `Write a study beside it that begins with \`model: ${file}\` and \`time: { end: 1 }\`.`,
    );
  const study = { model: { kind: "multibody", urdf: { file } }, time: { end: 1 } };
  return readDocument(name, new TextEncoder().encode(JSON.stringify(study)), assignments);
}
