// Mistakes that come from other languages and tools. Each example in a remedy must work as it stands.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readDocument } from "../../src/input/document.js";
import { InputError, Place } from "../../src/input/place.js";
import { Scope } from "../../src/model/scope.js";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { planStudy } from "../../src/study/plan.js";
import { constant } from "../../src/symbolic/expr.js";
import { seed } from "../support/random-expressions.js";
import { expectNear } from "../support/run.js";

const [x, v, k] = [0.3, -2, 5];

function evaluated(text, names = {}) {
  const [scope, place] = [new Scope(0), new Place().at("key")];
  for (const [name, value] of Object.entries({ x, x_dot: v, k, ...names }))
    scope.derive(name, "a parameter", constant(value));
  return scope.real(text, "solution", place).value;
}

function refusalOf(text, names = {}) {
  try {
    return `accepted as ${evaluated(text, names)}`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
}

const exampleIn = (message) => /Write[^"\n]*"(.*?)"/.exec(message)?.[1] ?? message;

describe("an expression", () => {
  test.each([
    ["x > 0 and k < 1", 0],
    ["x > 0 or k < 1", 1],
    ["not x > 1 and not (k < 1)", 1],
    ["(x > 0) & (k < 1) | (k > 9)", 0],
    ["np.sin(x)*math.pi", Math.sin(x) * Math.PI],
    ["Math.PI*Math.pow(x + 1, 2)", Math.PI * 1.69],
    ["np.e**x + e^(-k) + e^x", 2 * Math.exp(x) + Math.exp(-k)],
    ["np.arctan2(x, k) + arcsin(x)", Math.atan2(x, k) + Math.asin(x)],
    ["1/pow(k - 1, -x)", 4 ** x],
    ["k*x' + dx/dt + xdot + der(x)", 8 * v],
    ["2x + 3(x + 1) + k x + k(x - 1) + (k)(k)", 0.6 + 3.9 + 1.5 - 3.5 + 25],
    ["k*(1 if x > 1 else 2 if k > 1 else 3)", 10],
    ["if x > 0 then 7 else 8", 7],
    ["sin(30 deg) + cos(60°) + sind(20 + 10) + sin(30*deg)", 2],
    ["1/deg2rad(90)", 2 / Math.PI],
    ["1/90°", 2 / Math.PI],
    ["9.81 m/s^2", 9.81],
    ["2 kN/mm", 2e6],
    ["5%*k", 0.25],
    ["k % 3", 2],
    ["=IF(AND(x>0; k<>0); SQRT(k-1); PI())", 2],
    ["IF(k=5, 1, 2)", 1],
    ["LOG(100) + log(8, 2)", 5],
    ["ATAN2(0, 1)", Math.PI / 2],
    ["x.^2 + k.*x;", 1.59],
    ["k ~= 5", 0],
    ["|x - 1|", 0.7],
    ["sin^2(x) + cos x", Math.sin(x) ** 2 + Math.cos(x)],
    ["rem(-7, 3) + fix(-1.5)", -2],
    ["asinh(x) + acosh(k) + atanh(x)", Math.asinh(x) + Math.acosh(k) + Math.atanh(x)],
    ["heaviside(x - 1) + np.clip(k, 0, 1)", 1],
    ["x(t)", x],
    ["y = -k*x", -1.5],
  ])("%s is refused with an example that has its value", (text, value) => {
    const message = refusalOf(text);
    expect(message).toMatch(/^key: Cannot read/);
    expectNear(evaluated(exampleIn(message)), value, 1e-12);
  });

  test.each([
    ["2 m", { m: 3 }, /Write "2\*m"/],
    ["30 deg", { deg: 1 }, /Write "30\*deg"/],
    ["e^x + kk", { e: 2 }, /Unknown name "kk"/],
    ["time*PI*dx*and + kk", { time: 1, PI: 3, dx: 1, and: 1 }, /Unknown name "kk"/],
    ["np.xx", { "np.x": 1 }, /Did you mean "np.x"/],
    ["mean(x)", { mean: 1 }, /Write "mean\*\(x\)"/],
    ["E*x", {}, /Unknown name "E"/],
  ])("%s keeps the model's own names", (text, names, message) => {
    expect(refusalOf(text, names)).toMatch(message);
  });

  test("of any foreign words is a value or an error of input", () => {
    const tokens = [
      ..."x2e()(),;|&%'=[]°±~^*-. ",
      " and ",
      "not ",
      " if ",
      " else ",
      "np.",
      "IF(",
      "pow(",
      "max(",
      " deg",
    ];
    const texts = fc.array(fc.constantFrom(...tokens), { maxLength: 12 }).map((parts) => parts.join(""));
    fc.assert(
      fc.property(texts, (text) => void expect(refusalOf(text)).toMatch(/^(accepted|key: )/)),
      { seed, numRuns: 2000 },
    );
  });
});

const MODELS = {
  ode: "{ kind: ode, parameters: { L: 1 }, states: { x: 1 }, rates: { x: -L*x } }",
  mechanical: "{ kind: mechanical, coordinates: { x: 1, y: 0 }, mass: [1, 1] }",
  dae: "{ kind: dae, states: { x: 1 }, rates: { x: -z }, algebraic: { z: 0 } }",
  multibody: "{ kind: multibody, parameters: { a: 1 }, bodies: { b: { mass: 1 } } }",
};

async function answerTo(kind, assignment) {
  const text = `model: ${MODELS[kind]}\ntime: { end: 1 }`;
  try {
    return (
      await planStudy(readDocument("s.yaml", Buffer.from(text), [assignment]), nodePlatform)
    ).warnings.join();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
}

describe("a study", () => {
  test.each([
    ["ode", "vary.L=[0.9, 1.1]", "{ uniform: [0.9, 1.1] }"],
    ["ode", "vary.L=[1, 2, 4]", "{ values: [1, 2, 4] }"],
    ["ode", "vary.L=1 ± 0.1", "{ normal: { mean: 1, sd: 0.1 } }"],
    ["ode", "vary.L=1 +- 0.1", "{ uniform: [0.9, 1.1] }"],
    ["ode", "vary.L=20 +/- 5%", "{ uniform: [19, 21] }"],
    ["ode", "vary.L=5%", "{ tolerance: 5% }"],
    ["ode", "vary.L={ min: 1, max: 2 }", "{ uniform: [1, 2] }"],
    ["ode", "vary.L={ gaussian: [1, 2] }", "{ normal: { mean: 1, sd: 2 } }"],
    ["ode", "vary.L=np.random.normal(1, 0.05)", "{ normal: { mean: 1, sd: 0.05 } }"],
    ["ode", "vary.L=0:0.3:1", "{ linspace: [0, 0.9, 4] }"],
    ["ode", "vary.L.normal=[1, 0.05]", "{ mean: 1, sd: 0.05 }"],
    ["ode", "vary.L.normal={ mu: 1, sigma: 0.05 }", "{ mean: 1, sd: 0.05 }"],
    ["ode", "vary.L.uniform={ low: 1, high: 2 }", "[1, 2]"],
    ["ode", "parameters.L=2*pi", "6.283185307179586"],
    ["ode", "parameters.L=5 mm", "0.005"],
    ["ode", "outputs.p=max(x)", "{ max: x }"],
    ["ode", "outputs.p=np.min(np.abs(x))", "{ min: abs(x) }"],
    ["ode", "outputs.p=AVERAGE(x^2)", "{ mean: x^2 }"],
    ["ode", "outputs.p=rms(atan2(x, L))", '{ rms: "atan2(x, L)" }'],
    ["ode", "outputs.p=trapz(t, x)", "{ integral: x }"],
    ["ode", "outputs.p=x(0.5)", "{ value: x, at: 0.5 }"],
    ["ode", "outputs=[x]", "{ x_end: x }"],
    ["ode", "stop_when=x = 0.5", '"x < 0.5"'],
    ["ode", "time=[1, 10]", "{ start: 1, end: 10 }"],
    ["ode", "solver.method=RK45", '"dopri5"'],
    ["ode", "record.times=np.logspace(-3, 0, 4)", "{ logspace: [0.001, 1, 4] }"],
    ["mechanical", "model.constraints.c=x^2 + y^2 = 1", '"x^2 + y^2 - 1"'],
    ["mechanical", "model.constraints.c=x == 1 - y", '"x - (1 - y)"'],
    ["mechanical", "model.velocity_constraints.c=x' = 0", '"x_dot"'],
    ["dae", "model.constraints.c=z == x", '"z - x"'],
    ["multibody", "model.bodies.b.orientation=[0, a, 0]", "{ rpy: [0, a, 0] }"],
    ["multibody", "model.bodies.b.orientation=[90, 0, 90]", "{ rpy: [90*pi/180, 0, 90*pi/180] }"],
    ["multibody", "model.bodies.b.orientation={ euler: [0, 1, 0] }", "{ rpy: [0, 1, 0] }"],
    ["multibody", "model.gravity=9.81", "[0, 0, -9.81]"],
  ])("of an %s with %s is told to write %s, which works", async (kind, assignment, example) => {
    expect((await answerTo(kind, assignment)).split("\n")[1]).toContain(example);
    expect(await answerTo(kind, `${assignment.split("=")[0]}=${example}`)).toBe("");
  });

  test.each([
    ["parameters.L=[0.9, 1.1]", /`vary` L: \{ uniform: \[0.9, 1.1\] \}/],
    ["model.parameters.L=1 ± 0.1", /`vary` L: \{ uniform: \[0.9, 1.1\] \}/],
    ["parameters.L={ uniform: [1, 2] }", /`vary` L: \{ uniform: \[1, 2\] \}/],
    ["model.states.x=1 ± 0.1", /Put a parameter here.*uniform: \[0.9, 1.1\]/],
    ["model.states.x=[0.9, 1.1]", /put a parameter here.*uniform: \[0.9, 1.1\]/],
    ["model.states.x=1 +- 0.1", /^`model.states.x` is 1 \+- 0.1, which is a subtraction/],
    ["model.states.x=1 + -0.1", /^$/],
    ["model.rates={ dx/dt: 1 }", /the name alone: "x"/],
    ["model.rates={ x'': 1 }", /first order/],
    ["model.rates.x=x''", /make the first a state/],
    ["model.rates.x=y[0]", /no arrays/],
    ["model.rates.x=np.random.rand()", /no random numbers/],
    ["outputs.constraints={ mean: x > 0 }", /^$/],
    ["outputs.p=x[-1]", /write x alone/],
    ["parameters={ L = 1 }", /as in L: 1/],
    ["solver.RelTol=1e-3", /Did you mean "rtol"/],
  ])("with %s is told what to do", async (assignment, message) => {
    expect(await answerTo("ode", assignment)).toMatch(message);
  });
});
