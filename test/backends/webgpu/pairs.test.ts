import { describe, expect, test } from "vitest";
import { F32X2 } from "../../../src/kernel/precision.js";
import { openRoute, readShaderFiles } from "../../../src/platform/node/dawn.js";
import { add, div, exp, floor, lt, select } from "../../../src/symbolic/expr.js";
import { onEveryGpu } from "../../support/devices.js";
import { expectElementaryFunctions } from "../../support/elementary.js";
import { runKernel } from "../../support/kernel.js";
import { ORDER_TEST, Q, V } from "../../support/models.js";
import { distance, expectNear, finalValues, ode, pick, reference, run } from "../../support/run.js";

const files = readShaderFiles();
const asPairs = (values) => values.map((x) => Math.fround(x) + Math.fround(x - Math.fround(x)));
const { values } = reference("half-explicit-order-test");
const atOne = [values.q[2], values.v[2]];

onEveryGpu((device) => {
  describe.each(["guarded", "integer"])("the %s form of f32x2", (form) => {
    const forced = { open: () => openRoute(device.route, F32X2, { files, forms: [form] }) };

    // Below 1e-23 the second float of a pair underflows. An exponential feels the rounding of its argument.
    test("has elementary functions of 13 digits", () =>
      expectElementaryFunctions(
        forced,
        (column) => asPairs(column.map((x) => (Math.abs(x) < 1e-23 ? Math.fround(x) : x))),
        F32X2.epsilon,
        1e-23,
        (name, x) => (/exp|sinh|cosh/.test(name) ? Math.max(1, Math.abs(x) / 4) : 1),
      ));

    test("compares, rounds down and overflows as one number", async () => {
      const found = await runKernel(forced, [[3 - 1e-12, 3, 200]], (_, [x]) => [
        floor(x),
        select(lt(x, 3), 1, 0),
        floor(div(1, add(1, exp(x)))),
      ]);
      expect(found).toEqual([
        [2, 3, 200],
        [1, 0, 0],
        [0, 0, 0],
      ]);
    });
  });

  test("a form whose error terms are lost fails the self-test, and the next is taken", async () => {
    const broken = {
      ...files,
      "f32x2-guarded": files["f32x2-guarded"].replace("b - opaque(sum - a)", "0.0"),
    };
    for (const [given, form] of [
      [files, "guarded"],
      [broken, "integer"],
    ]) {
      const backend = await openRoute(device.route, F32X2, { files: given });
      await backend.close();
      expect(backend.form).toBe(form);
    }
    await expect(openRoute(device.route, F32X2, { files: broken, forms: ["guarded"] })).rejects.toThrow(
      /self-test/,
    );
  });

  test("a tight tolerance takes f32x2, and meets the references to 1e-9", async () => {
    const solver = { rtol: 1e-11, atol: 1e-11 };
    const { member } = await run(
      { model: ORDER_TEST, time: { end: 1 }, solver, outputs: finalValues([...Q, ...V]) },
      device,
    );
    expect(member.solver).toBe("herk5/gpu/f32x2");
    expectNear(pick(member, [...Q, ...V]), atOne, 1e-9);
    const arm = reference("two-link-parabola").values;
    const { rows } = await run(
      { model: "two-link-arm", time: { end: 1 }, solver, record: { times: [0.5, 1] } },
      device,
    );
    expectNear(
      rows.map((row) => Object.values(row).slice(2)),
      [1, 2].map((i) => [arm.q[i], arm.v[i]]),
      1e-9,
    );
  });

  test("herk5 keeps order 5 down to an error of 1e-11", async () => {
    const convergence = { methods: ["herk5"], steps: [1 / 24, 1 / 48, 1 / 96] };
    const { members } = await run(
      { model: ORDER_TEST, time: { end: 1 }, convergence, outputs: finalValues([...Q, ...V]) },
      device,
    );
    const errors = members.map((member) => distance(pick(member, [...Q, ...V]), atOne));
    expect(members[0].solver).toBe("herk5/gpu/f32x2");
    expect(errors[2]).toBeLessThan(1e-11);
    for (const k of [0, 1]) expectNear(Math.log2(errors[k] / errors[k + 1]), 5.3, 0.5);
  });

  test("parameters reach a compiled kernel with all their digits", async () => {
    const study = {
      model: ode({ x: 1 }, { x: "-k*x" }, { k: 1 }),
      vary: { k: { values: [0.1, 1 / 3] } },
      time: { end: 1 },
      solver: { method: "rk4", step: 1 / 256 },
      outputs: { x: "x" },
    };
    const { members } = await run(study, device, { precision: "f32x2" });
    expectNear(
      members.map(({ x }) => x),
      [Math.exp(-0.1), Math.exp(-1 / 3)],
      1e-12,
    );
  });
});
