// `holonom devices --test`: is each adapter sound, and how fast is it?

import { Place } from "../input/place.js";
import { F32 } from "../kernel/precision.js";
import { type RunOptions, runDocument } from "../platform/node/run-document.js";
import { decodeRows } from "../results/decoding.js";
import { type Columns, joinColumns, realsIn } from "../results/rows.js";
import type { AdapterChoice } from "../study/platform.js";
import { type DeviceCheck, SUITE } from "./device-suite.js";
import { aligned, deviceKind, print, real, whole } from "./format.js";

/** The members that are compared. */
const CHECKED = 512;
const TIMED_MS = 600;
/** A software adapter would take too long over a whole batch. */
const SOFTWARE_BATCH = 4096;

interface Trial {
  readonly members: Columns;
  /** Members a second. */
  readonly rate: number;
}

/** Runs a study without end, and stops it once it has been timed. */
async function trial({ study }: DeviceCheck, options: RunOptions): Promise<Trial> {
  const data = {
    ...study,
    design: { size: 2 ** 32 },
    solver: { ...study.solver, fallback: "none" },
    keep: CHECKED,
    audit: 0,
  };
  const enough = new AbortController();
  const parts: Columns[] = [];
  const times: { done: number; at: number }[] = [];
  await runDocument(
    { data, place: new Place() },
    {
      ...options,
      signal: enough.signal,
      onBatch: (batch) => parts.push(decodeRows(batch).members),
      onProgress({ done }) {
        // The first batch also waits for the driver's compiler.
        if (done > 0) times.push({ done, at: performance.now() });
        if (done >= CHECKED && times.length > 2 && performance.now() - times[0].at > TIMED_MS) enough.abort();
      },
    },
  ).catch((error) => {
    if (!enough.signal.aborted) throw error;
  });
  const [first, last] = [times[0], times[times.length - 1]];
  return { members: joinColumns(parts), rate: (1000 * (last.done - first.done)) / (last.at - first.at) };
}

/** Infinite if a status differs, or if only one of the two has a value. */
export function largestDifference(found: Columns, wanted: Columns, outputs: readonly string[]): number {
  let largest = 0;
  for (const name of ["status", ...outputs]) {
    const [a, b] = [found, wanted].map((columns) => realsIn(columns, name));
    for (let i = 0; i < CHECKED; i++) {
      const difference = Object.is(a[i], b[i]) ? 0 : Math.abs(a[i] - b[i]);
      largest = Math.max(
        largest,
        Number.isNaN(difference) || (name === "status" && difference > 0)
          ? Number.POSITIVE_INFINITY
          : difference,
      );
    }
  }
  return largest;
}

const failure = (error: unknown): string => `FAILED: ${(error as Error).message.split("\n")[0]}`;

/** Prints a table for each adapter, and gives whether all passed. */
export async function testAdapters(adapters: readonly AdapterChoice[]): Promise<boolean> {
  if (adapters.length === 0) {
    print("", "There is no adapter to test.");
    return false;
  }
  print(
    "",
    "Testing each adapter against the CPU. Rates are members a second, with sampling and statistics.",
  );
  const onCpu: Trial[] = [];
  for (const check of SUITE) onCpu.push(await trial(check, { backend: "cpu", cpuCode: "wasm" }));

  let failures = 0;
  for (const [index, { device, open }] of adapters.entries()) {
    print("", `${index}: ${device.description} (${deviceKind(device)})`);
    const selfTest = await open(F32, { asHardware: true }).then(
      (backend) => backend.close().then(() => "passed"),
      failure,
    );
    const rows = [["self-test of the arithmetic", "f32", "", "", "", selfTest]];
    for (const [k, check] of SUITE.entries()) {
      const { name, precision, allowed, study } = check;
      try {
        const batchSize = device.software ? SOFTWARE_BATCH : undefined;
        const { members, rate } = await trial(check, {
          backend: "gpu",
          adapter: String(index),
          precision,
          batchSize,
        });
        const difference = largestDifference(members, onCpu[k].members, Object.keys(study.outputs ?? {}));
        const result = difference <= allowed ? "passed" : `FAILED: at most ${real(allowed)} is allowed`;
        rows.push([
          name,
          precision,
          real(difference, 2),
          whole(Number(rate.toPrecision(2))),
          `${real(rate / onCpu[k].rate, 2)}×`,
          result,
        ]);
      } catch (error) {
        rows.push([name, precision, "", "", "", failure(error)]);
      }
    }
    print(...aligned([["check", "precision", "difference", "rate", "over WebAssembly", "result"], ...rows]));
    failures += rows.filter((row) => row.at(-1) !== "passed").length;
  }
  print(
    "",
    failures === 0
      ? "Every check passed."
      : `${failures} of the checks failed. Use --backend cpu, or an adapter that passed.`,
  );
  return failures === 0;
}
