import { asCpp } from "../equations/emit.js";
import { CHECKED } from "./cases.js";
import { startDriver } from "./driver.js";
import { odeintProgram } from "./odeint-build.js";
import { digest, recall, remember } from "./store.js";

/** The checked members by Boost.odeint's Fehlberg 7(8), in long double. */
export async function reference(work) {
  const [form] = Object.keys(work.forms);
  const key = `reference-${digest([asCpp(work.forms[form]), work.range, work.end, CHECKED])}`;
  if (!recall(key)) {
    const driver = startDriver(odeintProgram(work, { form, method: "fehlberg78", real: "long double" }));
    remember(key, (await driver.solve(CHECKED, 1e-15).finally(driver.close)).columns);
  }
  return recall(key);
}
