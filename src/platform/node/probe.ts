// A program that prints the adapters that a route leads to, or the result of one's self-test. It is a process of its own because
// drivers write warnings straight to stderr while they look, and a broken one can crash.
import type { Device } from "../../backends/backend.js";
import { describeAdapter } from "../../backends/webgpu/backend.js";
import { F32X2 } from "../../kernel/precision.js";
import { nativeAdapterNames, openRoute, type Route, requestAdapter } from "./dawn.js";

export interface FoundAdapter {
  readonly device: Device;
  /** What selects it. The route's first needs none. */
  readonly name?: string;
  /** How many have this name. */
  readonly copies: number;
}

const [route, question, chosen] = process.argv.slice(2) as [Route, string, string?];

async function adapters(): Promise<FoundAdapter[]> {
  const first = await requestAdapter(route);
  if (!first) return [];
  const usual = describeAdapter(first.adapter);
  const found = new Map<string, FoundAdapter>([[usual.description, { device: usual, copies: 1 }]]);
  const names = route === "native" ? await nativeAdapterNames() : [];
  for (const name of new Set(names)) {
    const other = await requestAdapter(route, name).catch(() => undefined);
    if (!other) continue;
    const device = describeAdapter(other.adapter);
    const copies = names.filter((each) => each === name).length;
    found.set(device.description, {
      device,
      copies,
      ...(device.description !== usual.description && { name }),
    });
  }
  return [...found.values()];
}

const selfTest = async (): Promise<string | undefined> =>
  (await openRoute(route, F32X2, { name: chosen })).form;

const reply = await (question === "self-test" ? selfTest() : adapters()).then(
  (answer) => ({ answer }),
  (error: Error) => ({ problem: error.message }),
);
process.stdout.write(`\n${JSON.stringify(reply)}`, () => process.exit());
