import { Place } from "../dist/input/place.js";
import { nodePlatform } from "../dist/platform/node/platform.js";
import { TableMaker } from "../dist/results/tables.js";
import { solveInOrder } from "../dist/run/batches.js";
import { chooseDevice } from "../dist/run/device.js";
import { EngineCache } from "../dist/run/engine-cache.js";
import { loadEnsemble } from "../dist/run/ensemble.js";
import { Stopwatch } from "../dist/run/stopwatch.js";
import { planStudy } from "../dist/study/plan.js";

/** Compiles a study. `solve` then goes from the design to Arrow batches in memory, and gives the outputs. The CPU keeps to one code, by default WebAssembly. */
export async function prepare(study, options, compileOptions = {}) {
  const plan = await planStudy({ data: study, place: new Place() }, nodePlatform);
  const choice = await chooseDevice(plan, { cpuCode: "wasm", ...options }, nodePlatform);
  const [open, openCpu] = [choice.open, choice.openCpu].map((opener) => async () => ({
    ...(await opener()),
    ...compileOptions,
  }));
  const engineCache = new EngineCache(plan, { ...choice, open, openCpu });
  const ensemble = await loadEnsemble(plan, engineCache);
  const tables = new TableMaker(plan, engineCache.labels);
  return {
    close: () => engineCache.close(),
    async solve() {
      const columns = plan.simulation.outputs.map(() => new Float64Array(plan.design.size));
      for await (const solved of solveInOrder(plan, ensemble, { stopwatch: new Stopwatch() })) {
        tables.batch(solved);
        for (const [k, values] of solved.outcome.outputs.entries())
          columns[k].set(values, solved.members.indices[0]);
      }
      return columns;
    },
  };
}
