// Bundles the command and its threads, since Node takes most of a second to load their thousand modules one by one.
import { execFileSync } from "node:child_process";
import { basename, resolve } from "node:path";
import { build } from "rolldown";
import { notices } from "./notices.js";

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

    return stage < 0 ? null : basename(entries[stage], ".ts");
  };
  return { groups: [{ name, debugName: "stages" }], includeDependenciesRecursively: false };
}

function bundle([input, ...later], output, plugins = []) {
  return build({
    input,
    platform: "node",
    // These find files of their own at run time.
    external: ["webgpu", "tinypool", "jiti"],
    preserveEntrySignatures: "allow-extension",
    // Only a feature of yargs that we do not use needs import.meta.resolve.
    checks: { ineffectiveDynamicImport: false, emptyImportMeta: false },
    plugins: [...plugins, notices],
    output: { codeSplitting: stagesOf([input, ...later]), comments: false, cleanDir: true, ...output },
  });
}

/** See src/cli/bundle.ts. */
const importsOutside = {
  name: "imports outside",
  renderChunk: (code) => code.replace(/\bimport\(("[\w:/]+")\)/g, "importOutside($1)"),
};

export async function bundleForNode() {
  await bundle(["src/platform/node/worker.ts", "src/sampling/design.ts"], {
    dir: "dist/worker",
    chunkFileNames: "bundled-[name].js",
  });
  await bundle(
    [
      "src/cli/program.ts",
      "src/platform/node/threads.ts",
      "src/platform/node/platform.ts",
      "src/platform/node/run-document.ts",
    ],
    {
      dir: "dist/bundle",
      format: "cjs",
      strict: true,
      entryFileNames: "[name].cjs",
      chunkFileNames: "bundled-[name].cjs",
    },
    [importsOutside],
  );
  try {
    execFileSync(process.execPath, ["scripts/store-bytecode.js"], { stdio: "inherit" });
  } catch {
    console.warn("The command's bytecode was not stored, so it will start a little more slowly.");
  }
}
