// What a run knows that its tables do not say. It is plain data, so that it can be stored with each
// batch, and the ledgers of a run's attempts or shards add up to that of an unbroken run.

import type { Device } from "../backends/backend.js";
import type { Counts } from "./counts.js";
import { addCounts } from "./counts.js";

export type UsedDevice = Device & {
  readonly precision: string;
  readonly reason: string;
  /** On the CPU: `native` if any batch ran in native code. */
  readonly code?: "native" | "wasm";
};

export interface RunState {
  readonly counts: Counts;
  /** One for each back end and precision, in order of use. */
  readonly devices: readonly UsedDevice[];
  /** Warnings about the study and the devices. */
  readonly notices: readonly string[];
  readonly timings: Readonly<Record<string, number>>;
}

const arithmetic = ({ backend, precision }: UsedDevice): string =>
  `the ${backend.toUpperCase()} in ${precision}`;

export function joinRunStates(earlier: RunState | undefined, later: RunState): RunState {
  if (!earlier) return later;
  const known = earlier.devices.map(arithmetic);
  const wasNative = later.devices.some(({ code }) => code === "native");
  const timings = { ...earlier.timings };
  for (const [phase, seconds] of Object.entries(later.timings))
    timings[phase] = Math.round(1e6 * ((timings[phase] ?? 0) + seconds)) / 1e6;
  return {
    counts: addCounts(earlier.counts, later.counts),
    devices: [
      ...earlier.devices.map((device) =>
        device.backend === "cpu" && wasNative ? { ...device, code: "native" as const } : device,
      ),
      ...later.devices.filter((device) => !known.includes(arithmetic(device))),
    ],
    notices: [...new Set([...earlier.notices, ...later.notices])],
    timings,
  };
}

export function mixedDeviceWarnings({ devices }: RunState): string[] {
  if (devices.length < 2) return [];
  return [
    `Parts of this study ran on ${devices.map(arithmetic).join(" and on ")}. The solver column says which gave each member. To avoid a mixture, set --backend and --precision.`,
  ];
}
