import { join, parse } from "node:path";
import type { Argv } from "yargs";
import { InputError } from "../input/place.js";
import type { DeviceOptions } from "../run/device.js";

export interface StudyArguments extends DeviceOptions {
  readonly study: string;
  readonly set?: string[];
}

/** A repeated option takes its last value, so that `npm start -- --out x` can override a script. */
export const last = <T>(value: T | T[]): T => (Array.isArray(value) ? value[value.length - 1] : value);

export const defaultOut = (study: string): string => join("results", parse(study).name);

export const count =
  (option: string) =>
  (given: string | string[]): number => {
    const value = Number(last(given));
    if (Number.isSafeInteger(value) && value >= 1) return value;
    throw new InputError(`--${option} takes a whole number from 1 up, not "${last(given)}".`);
  };

const text = { type: "string", requiresArg: true, coerce: last } as const;

/** The options of commands that write a study's results. */
export const RESULT_OPTIONS = {
  out: { ...text, describe: "The results folder [results/<study name>]" },
  "batch-size": { type: "string", coerce: count("batch-size"), describe: "Members in a batch" },
} as const;

/** The options of commands that finish a results folder and print its summary. */
export const CONCLUDING_OPTIONS = {
  force: { type: "boolean", describe: "Replace results that are already there" },
  json: { type: "boolean", describe: "Print run.json in place of the summary" },
  quiet: { type: "boolean", describe: "Print no progress and no summary" },
} as const;

/** The arguments of commands that read a study and choose a device for it. */
export function studyOptions(command: Argv): Argv<StudyArguments> {
  return command.positional("study", { type: "string", describe: "A study file, YAML or JSON" }).options({
    backend: {
      ...text,
      choices: ["auto", "gpu", "cpu"],
      describe: "auto takes a hardware GPU, else the CPU",
    },
    precision: { ...text, choices: ["auto", "f32", "f32x2", "f64"], describe: "The arithmetic" },
    adapter: {
      ...text,
      describe: "The WebGPU adapter to use: its number in holonom devices, or part of its description",
    },
    "cpu-code": {
      ...text,
      choices: ["auto", "native", "wasm"],
      describe: "auto moves to native code once it is built",
    },
    threads: { ...text, coerce: count("threads"), describe: "CPU threads" },
    set: { type: "string", array: true, requiresArg: true, describe: "Override a key: solver.rtol=1e-6" },
  }) as unknown as Argv<StudyArguments>;
}
