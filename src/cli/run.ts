import type { Argv, CommandModule } from "yargs";
import { InputError } from "../input/place.js";
import type { Progress } from "../run/execute.js";
import type { Shard } from "../run/shard.js";
import { conclude } from "./conclude.js";
import { describeDevice, whole } from "./format.js";
import { Interrupt } from "./interrupt.js";
import {
  CONCLUDING_OPTIONS,
  defaultOut,
  last,
  RESULT_OPTIONS,
  type StudyArguments,
  studyOptions,
} from "./options.js";
import { ProgressBar } from "./progress.js";
import { WaitNotice } from "./wait-notice.js";

interface Arguments extends StudyArguments {
  readonly out?: string;
  readonly batchSize?: number;
  readonly force?: boolean;
  readonly resume?: boolean;
  readonly shard?: Shard;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

function readShard(given: string | string[]): Shard {
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(last(given))?.slice(1).map(Number) ?? [];
  if (index < count) return { index, count };
  throw new InputError(`--shard takes I/N with I from 0 to N - 1, such as 0/4, not "${last(given)}".`);
}

export const run: CommandModule<object, Arguments> = {
  command: "run <study>",
  describe: "Run a study and write its results",
  builder: (command) =>
    studyOptions(command).options({
      ...RESULT_OPTIONS,
      resume: { type: "boolean", describe: "Resume a run that was stopped" },
      shard: {
        type: "string",
        requiresArg: true,
        coerce: readShard,
        describe: "Run slice I of N, as I/N, from 0",
      },
      ...CONCLUDING_OPTIONS,
    }) as unknown as Argv<Arguments>,

  async handler({ study, set = [], json, quiet, out = defaultOut(study), ...rest }) {
    const { backend, precision, adapter, threads, cpuCode, batchSize, force, resume, shard } = rest;
    // The threads start on other cores while this one loads the rest, and the run then takes them over.
    (await import("../platform/node/threads.js")).startThreadsAhead(threads);
    const [{ readStudyFile }, { runDocument }] = await Promise.all([
      import("../platform/node/platform.js"),
      import("../platform/node/run-document.js"),
    ]);
    const interrupt = new Interrupt(
      `The finished members are kept in ${out}. To go on, run the same command with --resume.`,
    );
    const notice = quiet ? undefined : new WaitNotice();
    const say = (line: string): void => notice?.say(line);
    const bar = quiet ? undefined : new ProgressBar();
    const options = {
      backend,
      precision,
      adapter,
      threads,
      cpuCode,
      batchSize,
      force,
      resume,
      shard,
      out,
      signal: interrupt.signal,
      onProgress(progress: Progress) {
        notice?.stop();
        bar?.update(progress);
        if (progress.done < progress.total) return;
        bar?.stop();
        notice?.show("conclude");
      },
    };
    notice?.show("read");
    const document = await readStudyFile(study, set).catch((error: unknown) => {
      notice?.stop();
      throw error;
    });
    notice?.show("plan");
    let ran = false;
    const result = await runDocument(document, options, ({ device, precision, reason }, resumedAt) => {
      ran = true;
      interrupt.listen();
      if (resumedAt !== undefined) say(`Resuming at member ${whole(resumedAt)}.`);
      say(`Running on the ${describeDevice(device, precision.name, reason)}.`);
      notice?.show("compile");
    }).finally(() => {
      notice?.stop();
      bar?.stop();
      interrupt.end();
    });
    if (!ran) say("This run has finished already.");
    conclude(result.run, out, { json, quiet });
  },
};
