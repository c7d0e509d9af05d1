// Holonom as a side of a contest, through `runStudy` alone.
import { type RunOptions, runStudy, type Study } from "holonom";
import { ROOT } from "../harness/files.js";
import { type Candidate, CHECKED, type Side } from "../harness/solver.js";
import { commitOf } from "./checkout.js";

export const NATIVE: RunOptions = { backend: "cpu", cpuCode: "native" };
export const WASM: RunOptions = { backend: "cpu", cpuCode: "wasm" };

/** A model with one parameter swept evenly over a range. */
export interface Sweep extends Pick<Study, "model" | "parameters"> {
  readonly varied: string;
  readonly range: readonly [number, number];
  readonly end: number;
  readonly outputs: readonly string[];
}

export interface Way {
  readonly method?: NonNullable<Study["solver"]>["method"];
  /** Names the form of the equations. */
  readonly form?: string;
  /** The key of `solver` that takes the setting. */
  readonly setting?: "rtol" | "step";
}

export const holonom = (candidates: readonly Candidate[], name = "holonom"): Side => ({
  name,
  setUp: () => commitOf(ROOT),
  candidates,
});

/** The clock runs from the first report of progress, which follows compiling, to the last. */
async function solve(study: Study, options: RunOptions, members: number) {
  const outputs = Object.keys(study.outputs ?? {});
  const columns = outputs.map((): number[] => []);
  const stride = (members - 1) / (CHECKED - 1);
  const reports: number[] = [];
  let [seen, next] = [0, 0];
  const started = performance.now();
  const { run } = await runStudy(
    { ...structuredClone(study), audit: 0 },
    {
      ...options,
      illustrate: false,
      onProgress: () => reports.push(performance.now()),
      onBatch({ members: rows }) {
        for (; next < seen + rows.numRows; next += stride)
          for (const [k, name] of outputs.entries())
            columns[k].push(rows.getChild(name)?.get(next - seen) ?? Number.NaN);
        seen += rows.numRows;
      },
    },
  );
  // A member that failed, or fell back to another method or device, is not the work that was asked for.
  const asAsked = run.statuses.ok === members && Object.keys(run.solvers).length === 1;
  if (!asAsked) console.error(`  Statuses and solvers: ${JSON.stringify([run.statuses, run.solvers])}`);
  return {
    seconds: (reports[reports.length - 1] - reports[0]) / 1000,
    preparingSeconds: (reports[0] - started) / 1000,
    columns: asAsked ? columns : columns.map((column) => column.fill(Number.NaN)),
  };
}

export function studyCandidate(
  label: string,
  studyOf: (members: number, setting: number) => Study,
  options: RunOptions,
): Candidate {
  return {
    label,
    identity: [studyOf(CHECKED, 1), options],
    tightest: options.precision === "f32" ? 1e-6 : undefined,
    startsAfresh: true,
    open: () => ({ solve: (members, setting) => solve(studyOf(members, setting), options, members) }),
  };
}

/** Only the method and the setting leave their defaults. */
export function sweepCandidate(
  { model, parameters, varied, range, end, outputs }: Sweep,
  options: RunOptions,
  { method, form, setting = "rtol" }: Way = {},
): Candidate {
  return studyCandidate(
    [form, method ?? "default method"].filter(Boolean).join(", "),
    (members, value) => ({
      model,
      ...(parameters && { parameters }),
      vary: { [varied]: { linspace: [...range, members] } },
      time: { end },
      solver: { ...(method && { method }), [setting]: value },
      outputs: Object.fromEntries(outputs.map((output, k) => [`out${k}`, output])),
    }),
    options,
  );
}
