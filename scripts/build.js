// What follows tsc in a build: the bundles of the command and its threads, the files that a browser cannot read, the JSON Schema and the page.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { build } from "rolldown";
import { SHADER_FILES } from "../dist/backends/webgpu/dialect.js";
import { studyJsonSchema } from "../dist/study/json-schema.js";
import { notices } from "./notices.js";

const read = (path) => readFileSync(path, "utf8");

/** The modules that an entry imports, directly or not, without `import()`. */
function importedBy(entry, { getModuleInfo }) {
  const found = new Set([resolve(entry)]);
  for (const id of found) for (const next of getModuleInfo(id)?.importedIds ?? []) found.add(next);
  return found;
}

/** One chunk for each stage: what its entries need, and no earlier stage has. */
function stagesOf(entries) {
  let stages;
  const name = (id, context) => {
    stages ??= entries.map((entry) =>
      importedBy(entry, { getModuleInfo: (each) => context.getModuleInfo(each) }),
    );
    const stage = stages.findIndex((modules) => modules.has(id));
    // The command itself awaits later chunks, so none of them may import it.
    return stage < 0 || id === resolve(entries[0]) ? null : basename(entries[stage], ".ts");
  };
  return { groups: [{ name, debugName: "stages" }], includeDependenciesRecursively: false };
}

// Node takes most of a second to load the command's thousand modules one by one.
for (const [dir, input, ...later] of [
  [
    "dist/cli",
    "src/cli/main.ts",
    "src/platform/node/threads.ts",
    "src/platform/node/platform.ts",
    "src/platform/node/run-document.ts",
  ],
  ["dist/worker", "src/platform/node/worker.ts", "src/sampling/design.ts"],
])
  await build({
    input,
    platform: "node",
    // These find files of their own at run time.
    external: ["webgpu", "tinypool", "jiti"],
    preserveEntrySignatures: "allow-extension",
    checks: { ineffectiveDynamicImport: false },
    plugins: [notices],
    output: {
      dir,
      chunkFileNames: "bundled-[name].js",
      codeSplitting: stagesOf([input, ...later]),
      comments: false,
    },
  });

async function bundled(input, output) {
  return (await build({ input, write: false, output: { codeSplitting: false, ...output } })).output[0].code;
}

const models = readdirSync("studies/models");
const modules = await Promise.all(
  models
    .filter((name) => name.endsWith(".ts"))
    .map(
      async (name) =>
        `${JSON.stringify(name)}: (() => { ${await bundled(`studies/models/${name}`, { format: "iife", name: "model" })}\nreturn model; })()`,
    ),
);
const embedded = {
  VERSION: JSON.parse(read("package.json")).version,
  SHADERS: Object.fromEntries(SHADER_FILES.map((name) => [name, read(`shaders/${name}.wgsl`)])),
  MODELS: Object.fromEntries(models.map((name) => [name, read(`studies/models/${name}`)])),
  WORKER: await bundled("src/platform/browser/worker.ts", { format: "iife" }),
};
const lines = Object.entries(embedded).map(
  ([name, value]) => `export const ${name} = ${JSON.stringify(value)};`,
);
writeFileSync(
  "dist/platform/browser/embedded.js",
  [...lines, `export const MODULES = { ${modules.join(", ")} };`, ""].join("\n"),
);

writeFileSync("dist/study.schema.json", `${JSON.stringify(studyJsonSchema(), null, 1)}\n`);

// The page's libraries are needed only here, so an installed package has this one file in their place.
await build({
  input: { page: "dist/page/main.js" },
  platform: "browser",
  plugins: [notices],
  output: { dir: "dist/site", codeSplitting: false, minify: true },
});
for (const name of ["index.html", "page.css"]) copyFileSync(`src/page/${name}`, `dist/site/${name}`);
