// What every way of holding the constraints must do, on one model that has everything at once.
import { describe, expect, test } from "vitest";
import { onEveryGpu } from "../support/devices.js";
import { distance, expectNear, finalValues, pick, run } from "../support/run.js";
import { each } from "./figures.js";
import { PENDULUM } from "./mechanisms.js";

/** A pendulum on a moving pivot, which drives a massless wheel through a gear whose input jumps. */
const MODEL = {
  kind: "mechanical",
  coordinates: { x: 0.6, y: -0.8, wheel: 0 },
  mass: [1, 1, 0],
  forces: { y: -3, wheel: "-wheel" },
  constraints: { rod: "(x - 0.2*sin(2*t))^2 + y^2 - 1" },
  velocity_constraints: { gear: "wheel_dot - y*x_dot - (t < 0.55 ? 0 : 0.5)" },
};
const NAMES = ["x", "y", "wheel", "x_dot", "y_dot", "wheel_dot", "gear_lambda"];
const valuesOf = ({ rows }) => rows.map((row) => pick(row, NAMES));
const study = (solver) => ({
  model: { ...MODEL, constraints: { ...MODEL.constraints, twice: `(${MODEL.constraints.rod})*(3 + y)` } },
  time: { end: 1, breakpoints: [0.55] },
  solver,
  // At the same place in a step of either length, since the error depends on the place.
  record: { times: [1 / 3, 31 / 40 + 1 / 120, 1], values: NAMES },
});
const exact = valuesOf(await run(study({ rtol: 1e-13, atol: 1e-13 })));

const SOLVERS = [
  [{ method: "rk4", variant: "full" }, 4],
  [{ method: "rk4", stabilization: "projection", metric: "euclidean" }, 4],
  [{ method: "rk4", stabilization: "baumgarte" }, 4],
  [{ method: "rk4", stabilization: "braun-goldfarb" }, 4],
  [{ method: "tangent-rk4" }, 4],
  [{ method: "srm" }, 2],
  [{ method: "psrm" }, 2],
];

test.each(SOLVERS)(
  "%j has order %d between steps, across a breakpoint and with a redundant row",
  async (solver, order) => {
    const [coarse, fine] = await each([1 / 80, 1 / 320], async (step) =>
      distance(valuesOf(await run(study({ ...solver, step }))), exact),
    );
    expect(Math.log2(coarse / fine) / 2).toBeGreaterThan(order - 0.3);
    expect(fine).toBeLessThan(order === 4 ? 1e-8 : 1e-4);
  },
);

describe("on a Lie group", async () => {
  const outputs = { x: "top.x", qw: "top.qw", qx: "top.qx", wy: "top.wy" };
  const top = {
    mass: 2,
    inertia: [0.2, 0.3, 0.25],
    position: [0, 1, 0],
    velocity: [1, 0, 0],
    angular_velocity: [0, 5, -1],
  };
  const joints = { pivot: { type: "spherical", bodies: ["ground", "top"], at: [0, 0, 0] } };
  const model = { kind: "multibody", gravity: [0, 0, -9.81], bodies: { top }, joints };
  const end = async (solver) =>
    pick((await run({ model, time: { end: 1 }, solver, outputs })).member, Object.keys(outputs));
  const wanted = await end({ rtol: 1e-12, atol: 1e-12 });

  test.each([
    [{ method: "rk4", variant: "full" }, 2e-8],
    [{ method: "rk4", stabilization: "braun-goldfarb" }, 1e-8],
    [{ method: "tangent-rk4", chart_radius: 0.5 }, 1e-8],
    [{ method: "srm" }, 1e-4],
  ])("%j follows a top to %d", async (solver, tolerance) => {
    expectNear(await end({ ...solver, step: 0.005 }), wanted, tolerance);
  });
});

onEveryGpu((device) => {
  // Braun and Goldfarb's method has a harder test of its own.
  const solvers = SOLVERS.map(([solver]) => solver).filter(
    ({ stabilization }) => stabilization !== "braun-goldfarb",
  );
  test.each(solvers)("%j agrees with f64 to single precision", async (solver) => {
    const plain = {
      model: MODEL,
      time: { end: 0.5 },
      solver: { ...solver, step: 1 / 64 },
      outputs: finalValues(NAMES),
    };
    const [single, double] = [await run(plain, device), await run(plain)];
    expect(single.member.solver).toBe(`${solver.method}/gpu/f32`);
    expectNear(pick(single.member, NAMES), pick(double.member, NAMES), 1e-5);
  });
});

describe("options", () => {
  const withSolver = (solver, model = PENDULUM) =>
    run({ model, time: { end: 0.2 }, solver: { step: 0.1, ...solver } });
  const ODE = { kind: "ode", states: { x: 1 }, rates: { x: "-x" } };
  const many = Array.from({ length: 50 }, (_, i) => `x${i}`);
  const LARGE = {
    kind: "mechanical",
    coordinates: Object.fromEntries(many.map((name) => [name, 0])),
    mass: many.map(() => 1),
    constraints: Object.fromEntries(many.slice(1).map((name) => [`${name}_held`, name])),
  };

  test.each([
    [{ method: "rk4" }, { stabilization: "post", variant: "double" }],
    [
      { method: "rk4", stabilization: "baumgarte" },
      { velocity_gain: 10, position_gain: 25 },
    ],
    [{ method: "rk4", stabilization: "baumgarte", position_gain: 9 }, { velocity_gain: 6 }],
    [{ method: "rk4", stabilization: "braun-goldfarb" }, { rank_tolerance: "auto" }],
    [
      { method: "srm", scheme: "rk4" },
      { sweeps: 4, epsilon: "step", rank_tolerance: "auto" },
    ],
    [{ method: "tangent-rk4" }, { chart_radius: 0 }],
  ])("%j resolves to its defaults, and runs again as resolved", async (solver, defaults) => {
    const first = await withSolver(solver);
    expect(first.run.study.solver).toEqual({ step: 0.1, fallback: "auto", ...solver, ...defaults });
    expect((await run(first.run.study)).members).toEqual(first.members);
  });

  test.each([
    [{ method: "psrm", sweeps: 2 }, PENDULUM, /solver\.sweeps: psrm has no option.*choose from: srm\./s],
    [
      { method: "rk4", velocity_gain: 1 },
      PENDULUM,
      /solver\.velocity_gain.*stabilization baumgarte with euler/s,
    ],
    [{ method: "herk4", variant: "vel" }, PENDULUM, /solver\.variant.*stabilization post with euler/s],
    [{ method: "rk4", variant: "vel" }, ODE, /solver\.variant: .*no option/],
    [{ method: "herk4", stabilization: "baumgarte" }, PENDULUM, /solver\.stabilization.*goes with: euler/s],
    [{ method: "srm", stabilization: "post" }, PENDULUM, /solver\.stabilization.*Remove this key/s],
    [
      { method: "rk4", stabilization: "baumgarte" },
      ODE,
      /for mechanisms.*Choose from: post, projection, none\./s,
    ],
    [{ method: "tangent-rk4" }, ODE, /solver\.method.*Choose from: euler/s],
    [{ method: "srm", epsilon: 0.03 }, PENDULUM, /solver\.epsilon.*below 2\.51/],
    [{ method: "srm", epsilon: "steps" }, PENDULUM, /solver\.epsilon.*Did you mean "step"/s],
    [{ method: "psrm" }, LARGE, /at most 48 constraints.*tsit5, dop853, tangent-rk4, radau5/s],
  ])("%j is refused", (solver, model, message) => expect(withSolver(solver, model)).rejects.toThrow(message));
});
