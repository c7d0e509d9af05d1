import type { CommandModule } from "yargs";
import { aligned, print } from "./format.js";

export const models: CommandModule = {
  command: "models",
  describe: "List the bundled models",

  async handler() {
    const { nodePlatform } = await import("../platform/node/platform.js");
    const { openModel } = await import("../study/model-source.js");
    const { validateModel } = await import("../model/model.js");
    const rows = await Promise.all(
      nodePlatform.bundledModels().map(async (name) => {
        const file = await nodePlatform.readBundledModel(name);
        const { data, place } = await openModel(file, {}, nodePlatform);
        // A URDF has no description, so a bundled one opens with a comment of one line.
        const comment = /<!-- (.*) -->/.exec(new TextDecoder().decode(file.bytes))?.[1];
        const { kind, description = comment ?? "" } = validateModel(data, place);
        return [name, kind, description];
      }),
    );
    const { packagePath } = await import("../platform/node/package.js");
    print(
      ...aligned([["model", "kind", ""], ...rows]),
      "",
      `Name one in a study's \`model\`. Their files are in ${packagePath("studies/models")}`,
    );
  },
};
