import { CASES } from "./compare/cases.js";
import { asStudy } from "./equations/emit.js";
import { prepare } from "./holonom.js";
import { perSecond, timed } from "./measure.js";

/** About as many members as WebAssembly solves in a third of a second. */
const MEMBERS = {
  "lorenz-fixed": 32_768,
  "lorenz-adaptive": 65_536,
  "double-pendulum": 32_768,
  andrews: 1024,
  "heavy-top": 2048,
  "slider-crank": 2048,
  chain: 256,
};

/** Times solvers in turn, and closes them. */
async function compared(studies) {
  const solvers = [];
  for (const [study, cpuCode] of studies) {
    const started = performance.now();
    const solver = await prepare(structuredClone(study), { backend: "cpu", threads: 1, cpuCode });
    solvers.push({ ...solver, prepared: (performance.now() - started) / 1000 });
  }
  const times = await timed(solvers.map(({ solve }) => solve));
  for (const solver of solvers) await solver.close();
  return times.map((time, k) => ({ ...time, prepared: solvers[k].prepared }));
}

export async function codes() {
  const rows = {};
  for (const { name, forms, mechanisms, range, end, step } of CASES.filter(({ name }) => name in MEMBERS)) {
    const written = { equations: asStudy(Object.values(forms)[0]), mechanism: Object.values(mechanisms)[0] };
    for (const [kind, { model, parameters, varied, outputs }] of Object.entries(written).filter(
      ([, study]) => study,
    )) {
      const study = {
        model,
        parameters,
        vary: { [varied]: { linspace: [...range, MEMBERS[name]] } },
        time: { end },
        outputs: { first: outputs[0] },
        solver: step ? { method: "rk4", step } : { rtol: 1e-8 },
      };
      const [wasm, native] = await compared([
        [study, "wasm"],
        [study, "native"],
      ]);
      rows[`${name}, ${kind}`] = {
        "WebAssembly /s": perSecond(MEMBERS[name], wasm.seconds),
        "native /s": perSecond(MEMBERS[name], native.seconds),
        ratio: Number((wasm.seconds / native.seconds).toFixed(2)),
        "build (s)": Math.max(0, native.prepared - wasm.prepared).toFixed(1),
        "same bits": wasm.result[0].every((value, i) => Object.is(value, native.result[0][i])),
      };
    }
  }
  console.log("Native code against WebAssembly, on one thread. A build takes no time if it is in the cache.");
  console.table(rows);
  const logs = Object.values(rows).map(({ ratio }) => Math.log(ratio));
  console.log(`Geometric mean: ${Math.exp(logs.reduce((a, b) => a + b) / logs.length).toFixed(2)}\n`);
}

/** Pendulums whose steps range from ten to a thousand. The same members are solved in random order, and sorted by cost. */
export async function uneven() {
  const members = 2 ** 15;
  const sorted = Array.from({ length: members }, (_, i) => 200 ** (i / members));
  const shuffled = sorted
    .map((w, i) => [Math.sin(1e3 * i) * 1e4 - Math.floor(Math.sin(1e3 * i) * 1e4), w])
    .sort(([a], [b]) => a - b)
    .map(([, w]) => w);
  const study = (values) => ({
    model: { kind: "ode", parameters: { w: 1 }, states: { x: 2, v: 0 }, rates: { x: "v", v: "-w^2*sin(x)" } },
    vary: { w: { values } },
    time: { end: 3 },
    outputs: { x: "x" },
  });
  const rows = {};
  for (const code of ["wasm", "native"]) {
    const [random, ordered] = await compared([shuffled, sorted].map((values) => [study(values), code]));
    rows[code] = {
      "random /s": perSecond(members, random.seconds),
      "sorted /s": perSecond(members, ordered.seconds),
      ratio: (ordered.seconds / random.seconds).toFixed(2),
    };
  }
  console.log("An uneven ensemble in random order, against the same sorted by cost");
  console.table(rows);
}
