// A program that prints the adapter a route leads to. It is a process of its own because drivers
// write warnings straight to stderr while they look, and a broken one can crash.
import { describeAdapter } from "../backends/webgpu/backend.js";
import { type Route, requestAdapter } from "./dawn.js";

const found = await requestAdapter(process.argv[2] as Route);
process.stdout.write(`\n${JSON.stringify(found ? describeAdapter(found.adapter) : null)}`, () =>
  process.exit(),
);
