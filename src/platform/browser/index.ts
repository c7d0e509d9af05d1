// What a bundler gets for "holonom": the same function, without folders.
import { Place } from "../../input/place.js";
import { validate } from "../../input/validate.js";
import { chooseDevice } from "../../run/device.js";
import { execute } from "../../run/execute.js";
import {
  type CommonOptions,
  commonOptionsSchema,
  type RunResult,
  TableCollector,
} from "../../run/library.js";
import { Stopwatch } from "../../run/stopwatch.js";
import { planStudy } from "../../study/plan.js";
import type { Study } from "../../study/schema.js";
import { browserPlatform } from "./platform.js";

export async function runStudy(study: Study, options: CommonOptions = {}): Promise<RunResult> {
  validate(commonOptionsSchema, options, new Place().at("options"));
  const stopwatch = new Stopwatch();
  const plan = await planStudy({ data: study, place: new Place() }, browserPlatform);
  stopwatch.lap("plan");
  const choice = await chooseDevice(plan, options, browserPlatform);
  const collector = new TableCollector();
  const analysed = await execute(plan, choice, {
    ...options,
    version: browserPlatform.version,
    stopwatch,
    onBatch: options.onBatch ?? ((batch) => collector.add(batch)),
  });
  return collector.result(analysed);
}
