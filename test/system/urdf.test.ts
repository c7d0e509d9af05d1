// URDF files through the command, and the manual's page about them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { joint, link, pendulum, robot } from "../model/urdf/helpers.js";
import { folderWith, holonom } from "../support/cli.js";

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
  expect([again.fingerprint, again.statistics]).toEqual([first.fingerprint, first.statistics]);
});
