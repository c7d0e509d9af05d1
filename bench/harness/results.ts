// The committed data: a file for each benchmark, with an entry for each comparison.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { benchPath } from "./files.js";
import type { Measures } from "./solver.js";

const byRound = z.array(z.number());

const timingSchema = z.strictObject({
  name: z.string(),
  version: z.string(),
  candidate: z.string().optional(),
  setting: z.number().optional(),
  error: z.number().optional(),
  members: z.number(),
  seconds: byRound,
  preparingSeconds: byRound.optional(),
  peakMegabytes: byRound.optional(),
  mainShare: byRound.optional(),
  bytesWritten: byRound.optional(),
});

const entrySchema = z.strictObject({
  case: z.string(),
  /** What else tells it from its neighbours: an error, or a device. */
  variant: z.string().optional(),
  date: z.string(),
  machine: z.strictObject({ cpu: z.string(), cores: z.number(), node: z.string(), compiler: z.string() }),
  adapter: z.strictObject({ name: z.string(), description: z.string(), software: z.boolean() }).optional(),
  targetError: z.number().optional(),
  subject: timingSchema,
  /** It took turns with the subject, so their times pair up by round. */
  rival: timingSchema.optional(),
});

export type Timing = z.infer<typeof timingSchema>;
export type Entry = z.infer<typeof entrySchema>;

const MEASURES = ["seconds", "preparingSeconds", "peakMegabytes", "mainShare", "bytesWritten"] as const;

export function timingOf(details: Omit<Timing, keyof Measures>, runs: readonly Measures[]): Timing {
  const taken = MEASURES.filter((name) => runs[0][name] !== undefined);
  const measures = taken.map((name) => [name, runs.map((run) => Number(run[name]?.toPrecision(5)))]);
  return timingSchema.parse({ ...details, ...Object.fromEntries(measures) });
}

export const ratesOf = ({ members, seconds }: Timing): number[] => seconds.map((time) => members / time);

/** The subject's rate over the rival's, round by round. */
export const speedsOf = ({ subject, rival }: Entry): number[] =>
  rival ? ratesOf(rival).map((rate, round) => ratesOf(subject)[round] / rate) : [];

const keyOf = (entry: Entry): string =>
  [entry.case, entry.variant, entry.subject.name, entry.rival?.name].join();

/** New entries take the places of those that measured the same. */
export const withEntries = (earlier: readonly Entry[], later: readonly Entry[]): Entry[] => [
  ...new Map([...earlier, ...later].map((entry) => [keyOf(entry), entry])).values(),
];

const pathOf = (benchmark: string): string => benchPath(`results/${benchmark}.json`);

export const readResults = (benchmark: string): Entry[] =>
  existsSync(pathOf(benchmark))
    ? z.array(entrySchema).parse(JSON.parse(readFileSync(pathOf(benchmark), "utf8")))
    : [];

export function saveResults(benchmark: string, entries: readonly Entry[]): void {
  const lines = withEntries(readResults(benchmark), entries).map((entry) => JSON.stringify(entry));
  if (lines.length > 0) writeFileSync(pathOf(benchmark), `[\n${lines.join(",\n")}\n]\n`);
}
