// Loads the command's bundle with the bytecode that the build stored beside it, since parsing would take a quarter of a short run.
import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import * as tinypool from "tinypool";
import type * as Program from "./program.js";

const FOLDER = new URL("../bundle/", import.meta.url);
const requireOutside = createRequire(FOLDER);

/** The chunks that have been loaded, by their paths. */
export const chunks = new Map<string, { readonly script: Script; exports: unknown }>();

/** V8 accepts bytecode from another build of Node with the same V8, and then crashes. So only the program that stored it finds it. */
const { size, mtimeMs } = statSync(process.execPath);
export const bytecodeOf = (path: string): string =>
  `${path}.${process.version}-${size}-${Math.floor(mtimeMs)}.bytecode`;

/** A script from stored bytecode cannot use `import()`, so it calls this. */
const importOutside = (name: string): Promise<unknown> => import(name);

function requireInBundle(name: string): unknown {
  if (!name.startsWith("./")) return name === "tinypool" ? tinypool : requireOutside(name);
  const path = fileURLToPath(new URL(name, FOLDER));
  const loaded = chunks.get(path);
  if (loaded) return loaded.exports;
  const source = `(function (module, exports, require, importOutside, __filename) {${readFileSync(path, "utf8")}\n})`;
  const cachedData = existsSync(bytecodeOf(path)) ? readFileSync(bytecodeOf(path)) : undefined;
  const chunk = { script: new Script(source, { filename: path, cachedData }), exports: {} };
  chunks.set(path, chunk);
  chunk.script.runInThisContext()(chunk, chunk.exports, requireInBundle, importOutside, path);
  return chunk.exports;
}

export const loadProgram = () => requireInBundle("./program.cjs") as typeof Program;
