import yargs from "yargs";
import { InputError } from "../input/place.js";
import { VERSION } from "../platform/node/package.js";
import { addressSpaceLimit, NO_GUARD_REGIONS } from "../platform/node/quotas.js";
import { check } from "./check.js";
import { devices } from "./devices.js";
import { EXIT } from "./exit.js";
import { exportTables } from "./export.js";
import { init } from "./init.js";
import { merge } from "./merge.js";
import { methods } from "./methods.js";
import { models } from "./models.js";
import { report } from "./report.js";
import { run } from "./run.js";
import { serve } from "./serve.js";
import { submit } from "./submit.js";

export async function main(args: readonly string[]): Promise<void> {
  const limit = addressSpaceLimit();
  if (Number.isFinite(limit)) {
    const { endWithParent, relaunch } = await import("./relaunch.js");
    if (process.execArgv.includes(NO_GUARD_REGIONS)) endWithParent();
    else await relaunch(limit);
  }

  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", () => {});

  try {
    await yargs(args)
      .scriptName("holonom")
      .usage("Runs one model under many parameter sets.\n\n$0 <command>")
      .command(run)
      .command(check)
      .command(init)
      .command(serve)
      .command(report)
      .command(exportTables)
      .command(merge)
      .command(submit)
      .command(devices)
      .command(methods)
      .command(models)
      .demandCommand(1, "Name a command.")
      .recommendCommands()
      .strict()
      .parserConfiguration({ "greedy-arrays": false })
      .version(VERSION)
      .fail((message, error) => {
        throw message ? new InputError(`${message}\n  See holonom --help.`) : error;
      })
      .parseAsync();
  } catch (error) {
    const { message, stack } = error as Error;
    process.stderr.write(`error: ${process.env.HOLONOM_DEBUG ? stack : message}\n`);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.other;
  }

  // A failed driver can leave a handle open that would keep the process alive.
  process.stdout.write("", () => setTimeout(() => process.exit(), 2000).unref());
}
