// A form's equations as C++, as Python, and as a holonom model.
import { print, variable } from "./algebra.js";

const PARTS = ["start", "rates", "outputs"];

function trace(form, literal) {
  const p = variable("p");
  const names = form.start(p).map((_, i) => `y${i}`);
  const y = names.map(variable);
  const values = { start: form.start(p), rates: form.rates(y, p), outputs: form.outputs(y) };
  return { names, ...Object.fromEntries(PARTS.map((part) => [part, print(values[part], literal)])) };
}

export function asCpp(form) {
  const { names, ...parts } = trace(form, (number) => `Real(${number})`);
  const functions = PARTS.map((part) => {
    const { assignments, results } = parts[part];
    const inputs = part === "start" ? [] : names.map((name, i) => [name, `y[${i}]`]);
    return [
      `template <class Real> inline std::array<Real, ${results.length}> ${part}(${part === "start" ? "" : "const std::array<Real, SIZE>& y, "}Real p) {`,
      ...[...inputs, ...assignments].map(([name, value]) => `  const Real ${name} = ${value};`),
      `  return {${results.join(", ")}};\n}`,
    ].join("\n");
  });
  return [
    `constexpr int SIZE = ${names.length}, OUTPUTS = ${parts.outputs.results.length};`,
    ...functions,
  ].join("\n");
}

export function asPython(form) {
  const { names, ...parts } = trace(form);
  return PARTS.flatMap((part) => [
    part === "start" ? "def start(p):" : `def ${part}(y, p):\n    ${names.join(", ")} = y`,
    ...parts[part].assignments.map(([name, value]) => `    ${name} = ${value}`),
    `    return ${parts[part].results.join(", ")},`,
  ]).join("\n");
}

export function asStudy(form) {
  const { names, start, rates, outputs } = trace(form);
  const byState = ({ results }) => Object.fromEntries(names.map((name, i) => [name, results[i]]));
  const define = Object.fromEntries([start, rates, outputs].flatMap(({ assignments }) => assignments));
  return {
    model: { kind: "ode", parameters: { p: 1 }, define, states: byState(start), rates: byState(rates) },
    varied: "p",
    outputs: outputs.results,
  };
}
