import { Place } from "../dist/input/place.js";
import { nodePlatform } from "../dist/node/platform.js";
import { TableMaker } from "../dist/results/tables.js";
import { solveInOrder } from "../dist/study/batches.js";
import { chooseDevice } from "../dist/study/device.js";
import { loadEngine } from "../dist/study/engine.js";
import { planStudy } from "../dist/study/plan.js";
import { Stopwatch } from "../dist/study/stopwatch.js";

/** Compiles a study. `solve` then goes from the design to Arrow batches in memory, and gives the outputs. */
export async function prepare(study, options, compileOptions = {}) {
  const plan = await planStudy({ data: study, place: new Place() }, nodePlatform);
  const backend = await (await chooseDevice(plan, options, nodePlatform)).open();
  const engine = await loadEngine(plan.simulation, { ...backend, ...compileOptions });
  const tables = new TableMaker(plan, engine.label);
  return {
    device: backend.device,
    close: () => backend.close(),
    async solve() {
      const columns = plan.simulation.outputs.map(() => new Float64Array(plan.design.size));
      for await (const [members, outcome] of solveInOrder(plan, engine, { stopwatch: new Stopwatch() })) {
        tables.batch(members, outcome);
        for (const [k, values] of outcome.outputs.entries()) columns[k].set(values, members.indices[0]);
      }
      return columns;
    },
  };
}
