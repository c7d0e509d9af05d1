import type { Document } from "../../input/document.js";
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
import type { Platform } from "../../study/platform.js";

export async function runDocument(
  document: Document,
  options: CommonOptions,
  platform: Platform,
): Promise<RunResult> {
  validate(commonOptionsSchema, options, new Place().at("options"));
  const stopwatch = new Stopwatch();
  const plan = await planStudy(document, platform);
  stopwatch.lap("plan");
  const choice = await chooseDevice(plan, options, platform);
  const collector = new TableCollector();
  const analysed = await execute(plan, choice, {
    ...options,
    version: platform.version,
    stopwatch,
    onBatch: options.onBatch ?? ((batch) => collector.add(batch)),
  });
  return collector.result(analysed);
}
