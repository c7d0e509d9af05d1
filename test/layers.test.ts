import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

/** A folder imports only from itself and those before it. */
const LAYERS = [
  "input",
  "symbolic",
  "kernel",
  "backends",
  "sampling",
  "model",
  "dynamics",
  "methods",
  "simulation",
  "results",
  "analysis",
  "report",
  "study",
  "browser",
  "node",
  "index.ts",
  "cli",
];

const layerOf = (path) => LAYERS.indexOf(path.split(sep)[0].replace(/\.js$/, ".ts"));
const imports = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(join(ROOT, "src", file), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(
      ([, name]) => ({ file, name }),
    ),
  );

test("imports point one way", () => {
  const local = imports.filter(({ name }) => name.startsWith("."));
  expect(local.length).toBeGreaterThan(100);
  expect(
    local.filter(({ file, name }) => layerOf(file) < 0 || layerOf(join(dirname(file), name)) > layerOf(file)),
  ).toEqual([]);
});

test("the core is free of Node", () => {
  const core = imports.filter(({ file }) => layerOf(file) < LAYERS.indexOf("node"));
  expect(core.filter(({ name }) => /^(node:|webgpu$|tinypool$)/.test(name))).toEqual([]);
});
