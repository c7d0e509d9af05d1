// Runs every benchmark, or those named: npm run bench -- lorenz

import { describeCpu } from "../dist/node/threads.js";
import { doublePendulum } from "./double-pendulum.js";
import { lorenz } from "./lorenz.js";
import { overhead } from "./overhead.js";
import { pairs } from "./pairs.js";
import { scaling } from "./scaling.js";
import { stiff } from "./stiff.js";

const BENCHMARKS = { lorenz, "double-pendulum": doublePendulum, pairs, stiff, scaling, overhead };

const wanted = process.argv.slice(2);
console.log(`${describeCpu()}, Node ${process.version}\n`);
for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
  if (wanted.length === 0 || wanted.includes(name)) await benchmark();
}
