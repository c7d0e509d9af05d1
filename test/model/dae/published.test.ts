import { describe, expect, test } from "vitest";
import { expectNear, expectRatio, finalValues, pick, run } from "../../support/run.js";

const solve = (model, names, end = 1, rest = {}) =>
  run({ model, time: { end }, outputs: finalValues(names), ...rest });
const dae = (states, rates, algebraic, constraints, rest = {}) => ({
  kind: "dae",
  states,
  rates,
  algebraic,
  constraints,
  ...rest,
});
const root = async (guess, g) => (await solve(dae({ x: 0 }, { x: 1 }, { z: guess }, { g }), ["z"])).member.z;

/** The root of a rising function. */
function bisect(f, low, high) {
  const middle = (low + high) / 2;
  if (middle === low || middle === high) return middle;
  return f(middle) > 0 ? bisect(f, low, middle) : bisect(f, middle, high);
}
const diodeCurrent = (volts, diodes = 1) =>
  bisect((i) => 10 * i + diodes * 0.025 * Math.log1p(i / 1e-14) - volts, 0, volts);

describe("a start is found", () => {
  test.each([
    ["an exponential of e^400", 0, "z - 1e-14*(exp((10 - 10*z)/0.025) - 1)", diodeCurrent(10)],
    ["an exponential that overflows", 0, "z - 1e-14*(exp((325 - 10*z)/0.025) - 1)", diodeCurrent(325)],
    ["a sinh that overflows", 100, "sinh(20*z) - 1e20", Math.asinh(1e20) / 20],
    ["a logarithm at zero", 0, "log(z) + 25", Math.exp(-25)],
    ["a root outside its domain", 1, "sqrt(1e-9 - z) - 1e-5", 9e-10],
    ["a slope of zero", 0, "z^3 - 8e24", 2e8],
    ["beside a pole", 1, "z - 1e-14/z + 0.01", 1e-12],
  ])("from %s", async (_, guess, g, wanted) => expectRatio(await root(guess, g), wanted, 1e-8));

  test("for two diodes in series", async () => {
    const law = (v) => `i - 1e-14*(exp((${v})/0.025) - 1)`;
    const model = dae(
      { x: 0 },
      { x: 1 },
      { i: 0, a: 0, b: 0 },
      { r: "48 - 10*i - a", d1: law("a - b"), d2: law("b") },
    );
    expectRatio((await solve(model, ["i"])).member.i, diodeCurrent(48, 2), 1e-8);
  });

  test("after a source is switched on", async () => {
    const found = await root(0, "z - 1e-14*(exp(((t > 0.5 ? 100 : 0) - 10*z)/0.025) - 1)");
    expectRatio(found, diodeCurrent(100), 1e-8);
  });
});

describe("a mass", () => {
  const decay = { kind: "ode", parameters: { m: 2 }, states: { a: 1, b: 1 }, rates: { a: "-a", b: "-b" } };
  test.each([[["m", 1]], [{ a: "m" }]])("is a diagonal as %j", async (mass) => {
    const rest = { vary: { m: { values: [2, 4] } }, solver: { method: "rk4", step: 0.01 } };
    const { members } = await solve({ ...decay, mass }, ["a", "b", "a_dot"], 1, rest);
    for (const { m, a, b, a_dot } of members)
      expectNear([a, b, a_dot], [Math.exp(-1 / m), Math.exp(-1), -Math.exp(-1 / m) / m], 1e-8);
  });

  test("may have zeros on its diagonal and be regular", async () => {
    const { member } = await solve(
      {
        ...decay,
        mass: [
          [0, 1],
          [-1, 0],
        ],
      },
      ["a", "b"],
    );
    expectNear([member.a, member.b], [Math.cos(1) + Math.sin(1), Math.cos(1) - Math.sin(1)], 1e-4);
  });

  // A capacitor between two nodes, each with a resistor to ground: a = −b, and a − b decays at 1/(2C).
  const floating = {
    ...decay,
    parameters: { C: 0.3 },
    states: { a: 2, b: 0 },
    mass: [
      ["C", "-C"],
      ["-C", "C"],
    ],
  };
  test("that is singular keeps the charge of an inconsistent start", async () => {
    const { members } = await solve(floating, ["a", "b", "a_dot", "b_dot"], 1, {
      vary: { C: { values: [0.3, 0.7] } },
    });
    for (const { C, a, b, a_dot, b_dot } of members) {
      const v = Math.exp(-0.5 / C);
      expectNear([a, b, a_dot, b_dot], [v, -v, (-0.5 * v) / C, (0.5 * v) / C], 1e-4);
    }
  });

  test.each([
    ["a", 1],
    ["b", -1],
  ])("lets an event set %s", async (name, sign) => {
    const events = { kick: { at: 0.5, set: { [name]: `${name} + 2` } } };
    const { member } = await solve({ ...floating, events }, ["a"]);
    expectNear(member.a, Math.exp(-1 / 0.6) + sign * Math.exp(-0.5 / 0.6), 1e-4);
  });

  test("may give index 2", async () => {
    const model = {
      kind: "ode",
      states: { v: 0, i: 0 },
      mass: [3, 0],
      rates: { v: "i - v", i: "v - sin(t)" },
    };
    expectNear((await solve(model, ["i"])).member.i, 3 * Math.cos(1) + Math.sin(1), 1e-6);
  });

  test("may give index 3", async () => {
    const model = {
      kind: "ode",
      states: { x: 1, y: 0, u: 0, v: 0, l: 0 },
      mass: [1, 1, 2, 2, 0],
      rates: { x: "u", y: "v", u: "-l*x", v: "-l*y - 2", l: "x^2 + y^2 - 1" },
    };
    // Three quarter periods of a pendulum that is let go level, each K(1/2) long.
    expectRatio((await solve(model, ["u"], 3 * 1.8540746773)).member.u, Math.SQRT2, 1e-4);
  });

  test("that is singular takes atol by the states' own names", async () => {
    const model = {
      kind: "ode",
      states: { a: 1e-9, b: 0 },
      mass: [
        [1, -1],
        [-1, 1],
      ],
      rates: { a: "-a", b: "-b" },
    };
    const { member } = await solve(model, ["a", "b"], 20, { solver: { atol: { a: 1e-20, b: 1e-20 } } });
    expectRatio(member.a - member.b, 1e-9 * Math.exp(-10), 1e-3);
  });

  test("fails the members in which its rank is lower", async () => {
    const { members, run: report } = await solve({ ...decay, mass: ["m", 1] }, ["a"], 1, {
      vary: { m: { values: [0, 1] } },
    });
    expect(members.map(({ status }) => status === "ok")).toEqual([false, true]);
    expect(report.warnings.join()).toMatch(/rank 2, but less with m = 0/);
  });

  test.each([
    [[1], /1 entries, for 2 states/],
    [[[1, 0], 1], /not a row of 2/],
    [["a", 1], /cannot depend on a/],
    [[0, 0], /mass is zero/],
  ])("is refused as %j", (mass, message) =>
    expect(solve({ ...decay, mass }, ["a"])).rejects.toThrow(message),
  );
});

test("constraints of index 1, 2 and 3 are solved together", async () => {
  const model = dae(
    { x: 1, v: 1, q: 0 },
    { x: "v", v: "F - w", q: "i + F" },
    { F: 0, i: 0, w: 1 },
    { path: "x - sin(t)", charge: "q - t^2", drag: "w^3 + w - v^3 - v" },
  );
  const [s, c] = [Math.sin(1), Math.cos(1)];
  const names = ["x", "v", "w", "F", "i"];
  expectNear(pick((await solve(model, names)).member, names), [s, c, c, c - s, 2 - c + s], 1e-6);
  await expect(solve(model, names, 1, { solver: { method: "melgdae", step: 0.1 } })).rejects.toThrow(
    /same index/,
  );
});

describe("many algebraic variables", () => {
  const network = (n, row) => {
    const each = (value) =>
      Object.fromEntries(Array.from({ length: n }, (_, k) => value(((k * 37) % n) + 1)));
    return dae(
      { v0: 1 },
      { v0: `${n + 1}*(v1 - v0)` },
      each((k) => [`v${k}`, 0]),
      each((k) => [`n${k}`, row(k)]),
    );
  };

  test("are solved in a ladder of 200 nodes, in any order", async () => {
    const ladder = network(200, (k) => `v${k - 1} - 2*v${k} + ${k < 200 ? `v${k + 1}` : 0}`);
    const { member } = await solve(ladder, ["v0", "v100"]);
    expectNear([member.v0, member.v100], [Math.exp(-1), (Math.exp(-1) * 101) / 201], 1e-4);
  });

  test("are refused if they are densely coupled", async () => {
    const dense = network(60, (k) => Array.from({ length: 61 }, (_, j) => `v${j}/${j + k}`).join("+"));
    await expect(solve(dense, ["v0"])).rejects.toThrow(/too densely coupled/);
  });
});

test.each(["radau5", "dopri5", "tsit5"])(
  "a fold ends the member under %s at a loose tolerance",
  async (method) => {
    const model = dae({ x: -2 }, { x: 1 }, { z: -2 }, { g: "z^3 - 3*z - x" });
    const { member } = await solve(model, ["z"], 8, {
      solver: { method, rtol: 1e-2, atol: 1e-2, fallback: "none" },
    });
    expect(member.status).not.toBe("ok");
    expectNear(member.t_reached, 4, 0.05);
  },
);

test("radau5 takes a fixed step from a state of zeros", async () => {
  const model = dae({ x: 0 }, { x: "z" }, { z: 0 }, { g: "z - (2*(t + 5) - 10)" });
  const { member } = await solve(model, ["x", "z"], 1, { solver: { method: "radau5", step: 0.02 } });
  expectNear([member.x, member.z], [1, 2], 1e-10);
});
