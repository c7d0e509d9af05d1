import { prepare } from "./holonom.js";
import { atEqualError } from "./measure.js";
import { buildNative } from "./native.js";

const [CHECKED, MEMBERS] = [32, 2000];

const holonom = (members, tolerance) =>
  prepare(
    {
      model: "stiff-double-pendulum",
      vary: { k1: { linspace: [300, 500, members] } },
      time: { end: 0.5 },
      solver: { method: "radau5", rtol: tolerance, atol: tolerance },
      outputs: { theta1: "theta1", theta2: "theta2" },
    },
    { backend: "cpu" },
  );

/** radau5 against SUNDIALS IDA, each at the tolerance that gives the same error. */
export async function stiff() {
  const ida = buildNative("gcc", "ida.c", ["-lsundials_ida", "-lsundials_nvecserial", "-lm"]);
  if (!ida) return console.log("Stiff double pendulum: skipped, since IDA needs gcc and libsundials-dev.");
  const exact = ida(CHECKED, 1e-12).solve();
  const rows = [];
  for (const target of [1e-4, 1e-6, 1e-8])
    rows.push(await atEqualError({ holonom, IDA: ida }, exact, target, MEMBERS));
  console.log("Stiff double pendulum to t = 0.5, f64");
  console.table(rows);
}
