import { existsSync, readFileSync } from "node:fs";
import { asCpp } from "../equations/emit.js";
import { CHECKED } from "./cases.js";
import { execute } from "./setup.js";
import { benchPath, digest, recall, remember, writeBuilt } from "./store.js";

/** Compiles the odeint driver for one form, stepper and type of real, unless that has been done. */
export function odeintProgram({ forms, range, end }, { form, method, real, fixed }) {
  const [source, equations] = [benchPath("peers/odeint.cpp"), asCpp(forms[form])];
  const macros = [
    `-DSTEPPER=runge_kutta${method === "rk4" ? "4" : `_${method}`}`,
    `-DREAL=${real}`,
    `-DFIXED=${fixed ? 1 : 0}`,
  ];
  const key = `odeint-${digest([readFileSync(source, "utf8"), equations, macros])}`;
  const command = benchPath(`build/programs/${key}`);
  if (!existsSync(command) || !recall(key)) {
    const header = writeBuilt(`programs/${key}.hpp`, equations);
    const started = performance.now();
    // The long-double reference is not timed, and compiles faster unoptimised.
    const level = real === "long double" ? "-O0" : "-O3";
    execute("g++", [
      "-std=c++17",
      level,
      "-march=native",
      "-fno-math-errno",
      "-fopenmp",
      ...macros,
      `-DEQUATIONS="${header}"`,
      source,
      "-o",
      command,
    ]);
    remember(key, (performance.now() - started) / 1000);
  }
  return { command, args: [...range, end, CHECKED].map(String), buildSeconds: recall(key) };
}
