import { join, parse } from "node:path";
import type { Argv, CommandModule } from "yargs";
import { EXIT } from "./exit.js";
import { describeDevice, print, warn } from "./format.js";
import { count, last, type StudyArguments, studyOptions } from "./options.js";
import { ProgressBar } from "./progress.js";
import { summary } from "./summary.js";

interface Arguments extends StudyArguments {
  readonly out?: string;
  readonly batchSize?: number;
  readonly force?: boolean;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export const run: CommandModule<object, Arguments> = {
  command: "run <study>",
  describe: "Run a study and write its results",
  builder: (command) =>
    studyOptions(command).options({
      out: {
        type: "string",
        requiresArg: true,
        coerce: last,
        describe: "The results folder [results/<study name>]",
      },
      "batch-size": { type: "string", coerce: count("batch-size"), describe: "Members in a batch" },
      force: { type: "boolean", describe: "Replace results that are already there" },
      json: { type: "boolean", describe: "Print run.json in place of the summary" },
      quiet: { type: "boolean", describe: "Print no progress and no summary" },
    }) as unknown as Argv<Arguments>,

  async handler({
    study,
    set = [],
    json,
    quiet,
    backend,
    precision,
    adapter,
    threads,
    batchSize,
    force,
    ...rest
  }) {
    const [{ readStudyFile }, { runDocument }] = await Promise.all([
      import("../node/platform.js"),
      import("../node/run-document.js"),
    ]);
    const out = rest.out ?? join("results", parse(study).name);
    const bar = quiet ? undefined : new ProgressBar();
    const options = {
      backend,
      precision,
      adapter,
      threads,
      batchSize,
      force,
      out,
      onProgress: bar?.update.bind(bar),
    };
    const result = await runDocument(
      await readStudyFile(study, set),
      options,
      (_, { device, precision, reason }) => {
        if (!quiet)
          process.stderr.write(`Running on the ${describeDevice(device, precision.name, reason)}.\n`);
      },
    ).finally(() => bar?.stop());

    const { statuses, warnings } = result.run;
    warn(warnings);
    if (json) print(JSON.stringify(result.run, null, 2));
    else if (!quiet) print(...summary(result.run, out));
    if (!statuses.ok && !statuses.stopped) process.exitCode = EXIT.noSuccess;
  },
};
