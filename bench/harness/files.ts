// Paths, and what is kept in bench/build between runs.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

export const ROOT = join(createRequire(import.meta.url).resolve("holonom"), "../..");
export const benchPath = (name: string): string => join(ROOT, "bench", name);

export const digest = (value: unknown): string =>
  createHash("sha1").update(JSON.stringify(value)).digest("hex").slice(0, 12);

export function writeBuilt(name: string, content: string | Uint8Array): string {
  const path = benchPath(`build/${name}`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** The value that was kept under a key. It is made if there is none, or if `afresh`. */
export async function cached<T>(key: unknown, make: () => Promise<T>, afresh = false): Promise<T> {
  const name = `cache/${digest(key)}.json`;
  const path = benchPath(`build/${name}`);
  if (afresh || !existsSync(path)) writeBuilt(name, JSON.stringify(await make()));
  return JSON.parse(readFileSync(path, "utf8"));
}
