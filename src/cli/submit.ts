import { join } from "node:path";
import type { Argv, CommandModule } from "yargs";
import { InputError } from "../input/place.js";
import { conclude } from "./conclude.js";
import { print } from "./format.js";
import { count, defaultOut, RESULT_OPTIONS, type StudyArguments, studyOptions } from "./options.js";

interface Arguments extends StudyArguments {
  readonly shards: number;
  readonly out?: string;
  readonly batchSize?: number;
  readonly force?: boolean;
  readonly wait?: boolean;
  readonly "--"?: readonly string[];
}

/** The merge gets every shard's folder as an argument, and a command line is only so long. */
const MOST_SHARDS = 50_000;

function runOptions({
  set = [],
  backend,
  precision,
  adapter,
  threads,
  cpuCode,
  batchSize,
}: Arguments): string[] {
  const given = Object.entries({
    backend,
    precision,
    adapter,
    threads,
    "cpu-code": cpuCode,
    "batch-size": batchSize,
  });
  return [...given, ...set.map((assignment) => ["set", assignment])].flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, String(value)],
  );
}

export const submit: CommandModule<object, Arguments> = {
  command: "submit <study>",
  describe: "Run a study's shards on Slurm and merge them; options after -- go to sbatch",
  builder: (command) =>
    studyOptions(command)
      .parserConfiguration({ "greedy-arrays": false, "populate--": true, "parse-positional-numbers": false })
      .options({
        shards: {
          type: "string",
          demandOption: "Add --shards and the number of tasks.",
          requiresArg: true,
          coerce: count("shards"),
          describe: "Tasks in the job array",
        },
        ...RESULT_OPTIONS,
        force: { type: "boolean", describe: "Replace the results and shards of another study" },
        wait: { type: "boolean", describe: "Wait for the merge, and print its summary" },
      }) as unknown as Argv<Arguments>,

  async handler(options) {
    const { nodePlatform, readStudyFile } = await import("../platform/node/platform.js");
    const { awaitJobs } = await import("../cluster/client.js");
    const { submitStudy } = await import("../cluster/submit.js");
    const { readRun } = await import("../store/stored-results.js");
    const { planStudy } = await import("../study/plan.js");

    const { study, set = [], shards, out = defaultOut(study), force, wait } = options;
    if (shards > MOST_SHARDS)
      throw new InputError(`--shards takes at most ${MOST_SHARDS}.\n  Use fewer, longer shards.`);
    // A mistake is found here, and not once for each task. The devices are the nodes' affair.
    const plan = await planStudy(await readStudyFile(study, set), nodePlatform);
    const { name, logs, message, isMerged } = await submitStudy(plan, {
      study,
      out,
      shards,
      force,
      runOptions: runOptions(options),
      sbatchOptions: options["--"] ?? [],
    });
    if (!wait) return print(message, `Logs are in ${logs}`);

    process.stderr.write(`${message}\n`);
    if (!(await isMerged())) await awaitJobs(name);
    if (!(await isMerged()))
      throw new Error(
        `The jobs ended without merged results.\n  See the logs in ${logs}. Submitting again runs only what is unfinished.`,
      );
    conclude(await readRun(join(out, "run.json")), out, {});
  },
};
