// URDF files through the command, and the manual's page about them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { joint, link, pendulum, robot } from "../model/urdf/helpers.js";
import { folderWith, holonom, ROOT } from "../support/cli.js";
import { expectNear, rowsOf, run } from "../support/run.js";

test("`check` takes a URDF and lists every renaming, and `run` asks for a study", () => {
  const names = ["ground", "arm-1", "arm.1", "arm_1_2", "/tool", "2nd", "constructor", "__proto__", "épaule"];
  const text = robot(
    ...names.map((name) => link(name)),
    ...names
      .slice(1)
      .map((name, i) => joint(i === 0 ? "t" : name, i === 0 ? "revolute" : "fixed", names[i], name)),
  );
  const folder = folderWith({ "r.urdf": text });
  const { stdout, stderr } = holonom(folder, "check", "r.urdf", "--backend", "cpu");
  expect(stderr).toBe("");
  expect(
    [...stdout.matchAll(/(link|joint) "(.*)" to (.*)/g)].map((match) => match.slice(1).join(" ")),
  ).toEqual([
    "link ground ground_2",
    "link arm-1 arm_1",
    "link arm.1 arm_1_3",
    "link /tool link_tool",
    "link 2nd link_2nd",
    "link __proto__ link__proto__",
    "joint t t_2",
    "joint arm.1 arm_1",
    "joint /tool joint_tool",
    "joint 2nd joint_2nd",
    "joint __proto__ joint__proto__",
  ]);
  expect(holonom(folder, "run", "r.urdf")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/model: r.urdf/),
  });
});

test("a model's file names its URDF relative to itself, and the results need neither", () => {
  const study =
    "model: parts/m.yaml\ntime: { end: 0.3 }\nvary: { arm_mass: { values: [1, 2] } }\noutputs: { q: pin.angle }";
  const model =
    "kind: multibody\nurdf: { file: r.urdf, parameters: [mass] }\njoints: { pin: { damping: 0.3 } }";
  const resultOf = (files) => {
    const folder = folderWith(files);
    expect(holonom(folder, "run", "s.yaml", "--backend", "cpu", "--quiet")).toMatchObject({
      status: 0,
      stderr: "",
    });
    return JSON.parse(readFileSync(join(folder, "results/s/run.json"), "utf8"));
  };
  const first = resultOf({ "s.yaml": study, "parts/m.yaml": model, "parts/r.urdf": pendulum() });
  const again = resultOf({ "s.yaml": JSON.stringify(first.study) });
  expect(first.statistics[0].sd).toBeGreaterThan(0.01);
  expect([again.study, again.statistics]).toEqual([first.study, first.statistics]);
});

test("shards that are run from different folders merge", () => {
  const study =
    "model: { kind: multibody, urdf: { file: r.urdf, parameters: [mass] } }\ntime: { end: 0.1 }\nvary: { arm_mass: { values: [1, 2] } }";
  const folder = folderWith({ "in/s.yaml": study, "in/r.urdf": pendulum() });
  const quietly = ["--backend", "cpu", "--quiet"];
  holonom(folder, "run", "in/s.yaml", "--shard", "0/2", "--out", "a", ...quietly);
  holonom(join(folder, "in"), "run", "s.yaml", "--shard", "1/2", "--out", "../b", ...quietly);
  const { stdout, stderr } = holonom(folder, "merge", "a", "b", "--out", "all", "--json", "--quiet");
  expect([stderr, JSON.parse(stdout).members]).toEqual(["", 2]);
});

describe("docs/robots.md", () => {
  const page = readFileSync(join(ROOT, "docs/robots.md"), "utf8");
  const [fall, control, varied] = [...page.matchAll(/```yaml\n(.*?)```/gs)].map(([, block]) => parse(block));

  test("the arm falls onto its shoulder's stop", async () => {
    const { member, run: summary } = await run({ ...fall, audit: undefined });
    expectNear(member.shoulder_angle, 2, 1e-9);
    expect(summary.warnings).toEqual([]);
  });

  test("the controlled shoulder bears the arm's weight, give or take its friction", async () => {
    const { member, run: summary } = await run({ ...control, audit: undefined });
    // Σ mass · distance from the shoulder, for the upper arm, forearm, wrist, hand, flange and payload
    const moment = 5 * 0.19 + 2.2 * 0.52 + 1.3 * 0.72 + 0.8 * 0.84 + 0.3 * 0.89 + 1.5 * 0.96;
    expectNear(member.shoulder_angle, 0.7, 0.01);
    expectNear(member.torque, -9.81 * moment * Math.sin(member.shoulder_angle), 3.01);
    expect(summary.warnings).toEqual([]);
  });

  test("the bundled study gives the table, with no warning", async () => {
    const study = parse(readFileSync(join(ROOT, "studies/arm-move.yaml"), "utf8"));
    expect(study).toMatchObject(varied);
    const { tables, run: summary } = await run(
      { ...study, audit: undefined },
      { options: { backend: "cpu" } },
    );
    expect(summary.warnings).toEqual([]);
    const cellsOf = (first) =>
      new RegExp(`^\\| ${first} .*`, "m")
        .exec(page)[0]
        .split(/[|` ]+/)
        .slice(2, -1);
    const indices = rowsOf(tables.sensitivity).filter(({ index }) => index === "ST");
    for (const { output, mean, sd } of summary.statistics) {
      const shareOf = (name) => indices.find((row) => row.output === output && row.parameter === name).value;
      expectNear(
        cellsOf(`\`${output}\``).map(Number),
        [mean, sd, ...cellsOf("Output").slice(2).map(shareOf)],
        0.006,
      );
    }
  });
});
