import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const benchPath = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
export const digest = (value) => createHash("sha1").update(JSON.stringify(value)).digest("hex").slice(0, 10);

export function writeBuilt(name, text) {
  const path = benchPath(`build/${name}`);
  mkdirSync(benchPath(`build/${name.replace(/[^/]*$/, "")}`), { recursive: true });
  writeFileSync(path, text);
  return path;
}

export const remember = (key, value) => writeBuilt(`cache/${key}.json`, JSON.stringify(value));

export function recall(key) {
  const path = benchPath(`build/cache/${key}.json`);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}
