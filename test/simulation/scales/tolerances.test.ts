import { expect, test } from "vitest";
import { onEveryDevice } from "../../support/devices.js";
import { expectNear, expectRatio, ode, run } from "../../support/run.js";

const mixed = (solver) => ({
  model: ode({ big: 1, small: 1e-9 }, { big: 0, small: "1e-9*cos(40*t)" }),
  time: { end: 1 },
  solver,
  outputs: { small: "small" },
});
const SMALL = 1e-9 * (1 + Math.sin(40) / 40);

test.each([{ small: 1e-16, default: 1e-3 }, { big: 1e-3 }])(
  "atol may be given by state, as %o",
  async (atol) => {
    const {
      member,
      run: { warnings },
    } = await run(mixed({ atol }));
    expectRatio(member.small, SMALL, 1e-4);
    expect(warnings).toEqual([]);
  },
);

test.each([1e-6, { small: 1e-6 }, { big: 1e-9, default: 1e-6 }])(
  "an atol of %o is obeyed, and the state that it swallows is named",
  async (atol) => {
    const {
      member,
      run: { warnings },
    } = await run(mixed({ atol }));
    expect(Math.abs(member.small / SMALL - 1)).toBeGreaterThan(1e-3);
    expect(warnings).toEqual([expect.stringMatching(/swallows the starting value of small \(1e-9\)/)]);
  },
);

test("a name in atol that is no state is refused", async () => {
  await expect(run(mixed({ atol: { smal: 1e-12 } }))).rejects.toThrow(
    /solver.atol.smal.*not a state.*small/s,
  );
});

test("atol takes the names of a body's coordinates and velocities", async () => {
  const steps = async (atol) =>
    (await run({ model: "heavy-top", time: { end: 0.1 }, solver: { atol } })).member.steps;
  expect(await steps({ "top.qw": 1e-12, "top.vx": 1e-12, default: 1e-3 })).toBeGreaterThan(
    await steps({ default: 1e-3 }),
  );
});

onEveryDevice((device) => {
  test("each member has scales of its own", async () => {
    const study = {
      model: ode({ x: 0, v: "a" }, { x: "v", v: "-100*x" }, { a: 1 }),
      vary: { a: { logspace: [1e-12, 1e6, 10] } },
      time: { end: 2 },
      outputs: { x: "10*x/a" },
    };
    const { members } = await run(study, device);
    expectNear(
      members.map(({ x }) => x),
      members.map(() => Math.sin(20)),
      2e-4,
    );
  });

  test("states that are all rounding, or that leave zero as a high power, cost few steps", async () => {
    const rates = {
      x: "cos(t)",
      noise: "sin(x)^2 + cos(x)^2 - 1",
      fed: "noise",
      power: "t^8",
      late: "max(0, t - 1)^1.5",
    };
    const { member } = await run(
      {
        model: ode({ x: 1, noise: 0, fed: 0, power: 0, late: 0 }, rates),
        time: { end: 2 },
        outputs: { power: "power", late: "late" },
      },
      device,
    );
    expectNear([member.power / (2 ** 9 / 9), member.late / 0.4], [1, 1], 1e-4);
    expect(member.steps + member.rejected).toBeLessThan(150);
  });
});

test("a state that leaves zero as t^40 is not followed down to underflow", async () => {
  const { member } = await run({
    model: ode({ x: 0, y: 0, z: 0, w: 0 }, { x: 1, y: "x^3", z: "y^3", w: "z^3" }),
    time: { end: 1 },
    solver: { method: "dopri5" },
    outputs: { w: "w" },
  });
  expectRatio(member.w, (64 * 13) ** -3 / 40, 1e-3);
  expect(member.steps).toBeLessThan(850);
});

test("a decay keeps its digits through twelve decades", async () => {
  const { member } = await run({ model: ode({ x: 1 }, { x: "-x" }), time: { end: 27 }, outputs: { x: "x" } });
  expectRatio(member.x, Math.exp(-27), 1e-2);
});

test("a member that cannot meet the absolute tolerances of a low rtol gets the ordinary ones, with a warning", async () => {
  const study = {
    model: ode({ x: 1, v: 0 }, { x: "v", v: "-x" }),
    time: { end: 10 },
    solver: { rtol: 1e-13, max_steps: 200 },
    outputs: { x: "x" },
  };
  const {
    member,
    run: { warnings },
  } = await run(study);
  expectNear(member.x, Math.cos(10), 1e-5);
  expect(warnings).toEqual([expect.stringMatching(/1 member failed at this solver.rtol.*1e-6/)]);
});
