// What follows tsc in a build: the bundles of the command and its threads, the files that a browser cannot read, the JSON Schema and the page.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "rolldown";
import { SHADER_FILES } from "../dist/backends/webgpu/dialect.js";
import { studyJsonSchema } from "../dist/study/json-schema.js";
import { bundleForNode } from "./node-bundles.js";
import { notices } from "./notices.js";

const read = (path) => readFileSync(path, "utf8");

await bundleForNode();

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
  WORKER: await bundled("src/platform/browser/worker.ts", { format: "iife", minify: true }),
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
