import type { Argv, CommandModule } from "yargs";
import { conclude, type Verbosity } from "./conclude.js";
import { Interrupt } from "./interrupt.js";
import { CONCLUDING_OPTIONS, last } from "./options.js";
import { ProgressBar } from "./progress.js";

interface Arguments extends Verbosity {
  readonly dirs: string[];
  readonly out: string;
  readonly force?: boolean;
  readonly resume?: boolean;
}

export const merge: CommandModule<object, Arguments> = {
  command: "merge <dirs..>",
  describe: "Join the shards of a study, and analyse them",
  builder: (command) =>
    command
      .positional("dirs", {
        type: "string",
        describe: "Every shard's folder in any order, or a pattern such as parts/*",
      })
      .options({
        out: {
          type: "string",
          demandOption: "Add --out and the folder for the joined results.",
          requiresArg: true,
          coerce: last,
          describe: "The results folder",
        },
        resume: { type: "boolean", describe: "Take a merge that has finished already for done" },
        ...CONCLUDING_OPTIONS,
      }) as unknown as Argv<Arguments>,

  async handler({ dirs, out, force, resume, json, quiet }) {
    const { mergeShards } = await import("../store/merge.js");
    const { nodePlatform } = await import("../platform/node/platform.js");
    const { matchingFolders } = await import("./patterns.js");
    const bar = quiet ? undefined : new ProgressBar();
    const interrupt = new Interrupt("The shards are untouched. The same command goes on from here.");
    interrupt.listen();
    const options = { out, force, resume, signal: interrupt.signal, onProgress: bar?.update.bind(bar) };
    const run = await mergeShards(await matchingFolders(dirs), options, nodePlatform).finally(() => {
      bar?.stop();
      interrupt.end();
    });
    conclude(run, out, { json, quiet });
  },
};
