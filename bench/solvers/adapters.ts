import { type RunOptions, runStudy } from "holonom";
import type { Entry } from "../harness/results.js";
import { NATIVE } from "./holonom.js";

export type Adapter = NonNullable<Entry["adapter"]>;

export const onAdapter = (
  { description }: Adapter,
  precision: RunOptions["precision"] = "f32",
): RunOptions => ({
  adapter: description,
  precision,
});

async function adapterFor(options: RunOptions): Promise<Adapter[]> {
  try {
    const { run } = await runStudy({ model: "lorenz", time: { end: 0.01 }, audit: 0 }, options);
    const { description, software } = run.device;
    const name = /llvmpipe|swiftshader/.exec(description)?.[0] ?? description.split(" ")[0];
    return [{ name, description, software }];
  } catch (error) {
    if ((error as Error).name !== "InputError") throw error;
    return [];
  }
}

let first: Promise<Adapter[]> | undefined;

/** The adapter that `--backend gpu` takes, if there is one. */
export function firstAdapter(): Promise<Adapter[]> {
  first ??= adapterFor({ backend: "gpu" });
  return first;
}

/** That one and SwiftShader, whose compiler is unlike Mesa's. */
export async function bothAdapters(): Promise<Adapter[]> {
  const found = [...(await firstAdapter()), ...(await adapterFor({ adapter: "swiftshader" }))];
  return [...new Map(found.map((adapter) => [adapter.name, adapter])).values()];
}

/** The CPU and some adapters, as variants of a contest. */
export const devices = (
  adapters: readonly Adapter[],
): { variant: string; adapter?: Adapter; options: RunOptions }[] => [
  { variant: "cpu", options: NATIVE },
  ...adapters.map((adapter) => ({ variant: adapter.name, adapter, options: onAdapter(adapter) })),
];
