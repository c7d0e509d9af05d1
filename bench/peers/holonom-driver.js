import { readFileSync } from "node:fs";
import { serve } from "../compare/driver.js";
import { prepare } from "../holonom.js";

await serve(({ study, range, end, backend, method, stabilization, fixed }, members, setting) => {
  const { model, parameters, varied, outputs } = JSON.parse(readFileSync(study, "utf8"));
  const accuracy = fixed ? { step: setting } : { rtol: setting, atol: setting };
  return prepare(
    {
      model,
      ...(parameters && { parameters }),
      vary: { [varied]: { linspace: [...range, members] } },
      time: { end },
      solver: { method, fallback: "none", ...accuracy, ...(stabilization && { stabilization }) },
      audit: 0,
      outputs: Object.fromEntries(outputs.map((output, k) => [`out${k}`, output])),
    },
    { backend },
  );
});
