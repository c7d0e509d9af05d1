// A form's equations as C++, as Python, and as a holonom model.
import type { Model } from "holonom";
import { type Form, print, variable } from "./algebra.js";

const PARTS = ["start", "rates", "outputs"] as const;

function trace(form: Form, literal?: (number: number) => string) {
  const p = variable("p");
  const names = form.start(p).map((_, i) => `y${i}`);
  const y = names.map(variable);
  return {
    names,
    start: print(form.start(p), "s", literal),
    rates: print(form.rates(y, p), "r", literal),
    outputs: print(form.outputs(y), "o", literal),
  };
}

/** The including file defines `Real` and `literal`. */
export function asCpp(form: Form): string {
  const { names, ...parts } = trace(form, (number) => `literal(${number})`);
  const functions = PARTS.map((part) => {
    const { assignments, results } = parts[part];
    const inputs = part === "start" ? [] : names.map((name, i) => [name, `y[${i}]`]);
    return [
      `inline std::array<Real, ${results.length}> ${part}(${part === "start" ? "" : "const std::array<Real, SIZE>& y, "}Real p) {`,
      ...[...inputs, ...assignments].map(([name, value]) => `  const Real ${name} = ${value};`),
      `  return {${results.join(", ")}};\n}`,
    ].join("\n");
  });
  return [
    `constexpr int SIZE = ${names.length}, OUTPUTS = ${parts.outputs.results.length};`,
    ...functions,
  ].join("\n");
}

export function asPython(form: Form): string {
  const { names, ...parts } = trace(form);
  return PARTS.flatMap((part) => [
    part === "start" ? "def start(p):" : `def ${part}(y, p):\n    ${names.join(", ")} = y`,
    ...parts[part].assignments.map(([name, value]) => `    ${name} = ${value}`),
    `    return ${parts[part].results.join(", ")},`,
  ]).join("\n");
}

export function asModel(form: Form): { model: Model; varied: string; outputs: string[] } {
  const { names, start, rates, outputs } = trace(form);
  const byState = ({ results }: { results: string[] }) =>
    Object.fromEntries(names.map((name, i) => [name, results[i]]));
  const define = Object.fromEntries([start, rates, outputs].flatMap(({ assignments }) => assignments));
  return {
    model: { kind: "ode", parameters: { p: 1 }, define, states: byState(start), rates: byState(rates) },
    varied: "p",
    outputs: outputs.results,
  };
}
