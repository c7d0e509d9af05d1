import { describe, expect, onTestFinished, test, vi } from "vitest";
import { NativeBuilds } from "../../src/backends/cpu/native-builds.js";
import { single } from "../../src/backends/webgpu/dialect.js";
import { softwareShaders } from "../../src/backends/webgpu/software.js";
import { InputError, Place } from "../../src/input/place.js";
import { Builder } from "../../src/kernel/builder.js";
import { compile } from "../../src/kernel/compile.js";
import { F32, F32X2, F64 } from "../../src/kernel/precision.js";
import { PHASES } from "../../src/kernel/program.js";
import { samplesOf } from "../../src/model/samples.js";
import { readShaderFiles } from "../../src/platform/node/dawn.js";
import { nodePlatform } from "../../src/platform/node/platform.js";
import { compiled } from "../../src/simulation/compiled.js";
import { planStudy } from "../../src/study/plan.js";
import { domainOf } from "../../src/symbolic/domain.js";
import { add, constant, log, mul, symbol } from "../../src/symbolic/expr.js";
import { evaluator } from "../../src/symbolic/graph.js";
import { irregular, named, OSCILLATOR, range } from "../support/large-models.js";
import { expectNear, ode, run } from "../support/run.js";

const plan = (study, heapBytes) =>
  planStudy({ data: { time: { end: 1 }, ...study }, place: new Place() }, { ...nodePlatform, heapBytes });
const programFor = async (study, precision = F64, heapBytes = undefined) =>
  compiled((await plan(study, heapBytes)).simulation, { precision, compensated: false }, {}).program;

describe("with a heap of an eighth of a GB", () => {
  const HEAP = 2 ** 27;

  test("a model with too many operations is refused while it is derived", async () => {
    const study = { model: "flying-spaghetti", parameters: { N: 300 } };
    await expect(plan(study, HEAP)).rejects.toThrow(
      /^model: Deriving .* more than 125,000 operations.*\n {2}Make the model coarser.*max-old-space-size=256 /,
    );
  });

  test("a kernel that is sure to be too large is refused in the plan, with a remedy that works", async () => {
    const { model } = irregular(600, 24);
    await expect(plan({ model }, HEAP)).rejects.toThrow(
      /^model: Compiling .* 375,000 operations.*solver\.atol/s,
    );
    expect((await plan({ model, solver: { atol: 1e-6 } }, HEAP)).simulation.settings.atol).toBe(1e-6);
  });

  test("factors that radau5 could not compile are refused in the plan", async () => {
    const names = Object.keys(named(60, "x", Number));
    const model = ode(
      named(60, "x", Number),
      named(60, "x", (i) => `-x${i}*(${names.join(" + ")})`),
    );
    await expect(plan({ model, solver: { method: "radau5" } }, HEAP)).rejects.toThrow(
      /An explicit method needs no factors/,
    );
  });

  test("any other is refused as it grows, and the next kernel is not", async () => {
    const outputs = named(2000, "peak", (i) => ({ max: `x + ${i}*v` }));
    await expect(programFor({ model: OSCILLATOR, outputs }, F64, HEAP)).rejects.toThrow(InputError);
    expect((await programFor({ model: OSCILLATOR, outputs: { x: "x" } }, F64, HEAP)).results).toBeGreaterThan(
      0,
    );
  });
});

test("twice the outputs take twice the work to compile", async () => {
  const read = vi.spyOn(Builder.prototype, "read");
  onTestFinished(() => read.mockRestore());
  const workFor = async (count) => {
    read.mockClear();
    const firstNode = constant(0).id;
    await programFor({ model: OSCILLATOR, outputs: named(count, "peak", (i) => ({ max: `x + ${i}*v` })) });
    return [read.mock.calls.length, constant(0).id - firstNode];
  };
  const [few, many] = [await workFor(100), await workFor(200)];
  for (const [k, count] of many.entries()) expect(count / few[k]).toBeLessThan(2.05);
});

test("equal expressions are one node, however many share an operand", () => {
  const x = symbol("x");
  const products = () => range(500).map((k) => mul(k + 2, x));
  const first = products();
  expect(new Set([...first, ...products()])).toEqual(new Set(first));
  expect(first.map(evaluator([[x, 1]]))).toEqual(range(500).map((k) => k + 2));
});

test("a domain may have more conditions than a call takes arguments", () => {
  const x = symbol("x");
  const domain = domainOf(range(150_000).map((k) => log(add(x, k))));
  expect([0, 0.5].map((value) => evaluator([[x, value]])(domain))).toEqual([0, 1]);
});

test("5,000 varied parameters are each examined at both ends, in far fewer than 10,000 samples", () => {
  const varied = range(5000).map(() => symbol("p"));
  const samples = samplesOf(
    varied,
    { nominal: varied.map(() => 0), extremes: varied.map(() => [-1, 1]) },
    [],
  );
  expect(samples.length).toBeLessThan(1000);
  for (const end of [-1, 1])
    expect(varied.every((_, i) => samples.some((sample) => sample[i][1] === end))).toBe(true);
});

describe("a shader's variables fit WGSL's 8,192 bytes", () => {
  test("in pairs of floats", async () => {
    const model = ode(
      named(160, "x", (i) => i),
      named(160, "x", (i) => `x${(i + 1) % 160} - x${i}`),
    );
    const program = await programFor(
      { model, solver: { rtol: 1e-8, atol: 1e-8 }, outputs: { x: "x0" } },
      F32X2,
    );
    for (const name of PHASES) expect(8 * program[name].variables).toBeLessThanOrEqual(8192);
  });

  test.each([
    [800, "var copy"],
    [1100, "interpret()"],
  ])("with %i variables and a private copy of the state", (count, expected) => {
    const kernel = new Builder();
    const [status, results] = [kernel.variable(), kernel.vector(count).components];
    const [begin] = kernel.phase(() => {
      for (const variable of [status, ...results]) variable.set(1);
    });
    const program = compile(
      { inputs: [], uniforms: [], begin, advance: [], finish: [], status, results },
      F32,
    );
    expect(softwareShaders(program, single(readShaderFiles()), "").code.advance).toContain(expected);
  });
});

test("a kernel too long for a C compiler is never given to one", async () => {
  const phase = { code: range(100_000).map((into) => ({ kind: "load", from: "uniform", index: 0, into })) };
  const compiler = { build: vi.fn() };
  await expect(
    new NativeBuilds({ compiler, required: true }).of({ begin: phase, advance: phase, finish: phase }),
  ).rejects.toThrow(
    /^--cpu-code native: .* 300,000 instructions.* at most 250,000\.\n {2}Use --cpu-code auto/,
  );
  expect(compiler.build).not.toHaveBeenCalled();
});

test("stiff members of a model too dense for radau5 go on explicitly, with a warning", async () => {
  // The mean m obeys m' = −m, and each state's distance from it dies at once.
  const n = 200;
  const model = {
    ...ode(
      named(n, "x", (i) => i % 3),
      named(n, "x", (i) => `-mean - 20000*(x${i} - mean)`),
    ),
    define: { mean: `(${Object.keys(named(n, "x", Number)).join(" + ")})/${n}` },
  };
  const outputs = { x: "x0", none: "sqrt(-x0)" };
  const { member, run: result } = await run({ model, time: { end: 1 }, solver: { atol: 1e-7 }, outputs });
  expect(member.solver).toMatch(/^(?!radau5)\w+\/cpu\/f64$/);
  expectNear(member.x, (199 / 200) * Math.exp(-1), 1e-4);
  expect(result.warnings.join("\n")).toMatch(/too large for the fallback's radau5, so they went on with/);
  expect(result.warnings.join("\n")).toMatch(/In member 0 /);
});
