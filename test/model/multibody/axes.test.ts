import { expect, test } from "vitest";
import { parallelogram } from "../../support/linkages.js";
import { expectNear, run } from "../../support/run.js";

const study = (model) => ({ model, time: { end: 1 }, outputs: { turned: "g1.angle" } });

test.each(["joint", "absolute"])(
  "a loop with an axis 1e-4 rad off moves in the %s form, and says so",
  async (representation) => {
    const { model, turnedBy } = parallelogram({ more: { askew: 1e-4, representation } });
    const { member, run: summary } = await run(study(model));
    expectNear(member.turned, turnedBy(1), 1e-4);
    expect(member.drift).toBeGreaterThan(1e-5);
    expect(member.drift).toBeLessThan(1e-3);
    expect(summary.warnings).toEqual([
      expect.stringMatching(/axis of p1 is 0.0001 rad out of parallel.*rounding/),
    ]);
  },
);

test("each member is judged by its own axes, though the nominal one's are exact", async () => {
  const { model, turnedBy } = parallelogram({ more: { askew: "off", parameters: { off: 0 } } });
  const { members } = await run({ ...study(model), vary: { off: { values: [-1e-9, 0, 0, 1e-5, 1e-3] } } });
  expect(members.map(({ status }) => status)).toEqual(["ok", "ok", "ok", "ok", "singular"]);
  for (const { turned } of members.slice(0, -1)) expectNear(turned, turnedBy(1), 1e-4);
});
