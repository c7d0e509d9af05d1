// Runs every benchmark, or those named: npm run bench -- lorenz
// `peers` may be narrowed: npm run bench -- peers chain odeint f64 --holonom-only

import { describeCpu } from "../dist/platform/node/threads.js";
import { codes, uneven } from "./codes.js";
import { PEER_WORDS, peers } from "./compare/peers.js";
import { lorenz } from "./lorenz.js";
import { memory } from "./memory.js";
import { overhead } from "./overhead.js";
import { pairs } from "./pairs.js";
import { REPRESENTATION_WORDS, representations } from "./representations.js";
import { scaling } from "./scaling.js";
import { stiff } from "./stiff.js";
import { switches } from "./switches.js";

const BENCHMARKS = {
  peers,
  codes,
  uneven,
  lorenz,
  pairs,
  stiff,
  switches,
  representations,
  scaling,
  overhead,
  memory,
};

const wanted = process.argv.slice(2);
const NARROWING = { peers: PEER_WORDS, representations: REPRESENTATION_WORDS };
const known = [...Object.keys(BENCHMARKS), ...wanted.flatMap((name) => NARROWING[name] ?? [])];
const unknown = wanted.find((word) => !known.includes(word));
if (unknown) {
  console.error(`"${unknown}" is not one of: ${known.join(", ")}.`);
  process.exit(2);
}
console.log(`${describeCpu()}, Node ${process.version}\n`);
for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
  if (wanted.length === 0 || wanted.includes(name)) await benchmark(wanted);
}
