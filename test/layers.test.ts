import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

const foldersIn = (path) =>
  readdirSync(join(ROOT, path), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

/** The architecture page's table. A folder imports only from itself and those above it. */
const TABLE = readFileSync(join(ROOT, "docs/architecture.md"), "utf8")
  .match(/^\| Folder .*?\n\n/ms)[0]
  .split("\n")
  .flatMap((line) => /^\| `([\w-]+)`/.exec(line)?.[1] ?? []);
const LAYERS = TABLE.toSpliced(TABLE.indexOf("platform") + 1, 0, "index.ts");

const layerOf = (path) => LAYERS.indexOf(path.split(sep)[0]);
const imports = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(join(ROOT, "src", file), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(
      ([, name]) => ({ file, name }),
    ),
  );
const local = imports
  .filter(({ name }) => name.startsWith("."))
  .map(({ file, name }) => ({ file, target: join(dirname(file), name).replace(/\.js$/, ".ts") }));

test("the architecture page's table is the tree", () => {
  expect(TABLE.toSorted()).toEqual(foldersIn("src").sort());
});

test("the tests mirror the source", () => {
  const others = ["bench", "fixtures", "reference", "release", "support", "system"];
  const mirrored = foldersIn("test").filter((name) => !others.includes(name));
  expect(mirrored.filter((name) => !TABLE.includes(name))).toEqual([]);
});

test("imports point one way", () => {
  expect(local.length).toBeGreaterThan(100);
  expect(local.filter(({ file, target }) => layerOf(file) < 0 || layerOf(target) > layerOf(file))).toEqual(
    [],
  );
});

test("no imports form a cycle, not even those of types", () => {
  // What is left after taking away, again and again, the imports of files that import nothing.
  let left = local;
  for (let count = -1; count !== left.length; ) {
    count = left.length;
    const importers = new Set(left.map(({ file }) => file));
    const imported = new Set(left.map(({ target }) => target));
    left = left.filter(({ file, target }) => importers.has(target) && imported.has(file));
  }
  expect(left).toEqual([]);
});

test("the core is free of Node", () => {
  const core = imports.filter(
    ({ file }) => layerOf(file) < LAYERS.indexOf("store") || file.startsWith(join("platform", "browser")),
  );
  expect(core.filter(({ name }) => /^(node:|webgpu$|tinypool$)/.test(name))).toEqual([]);
});
