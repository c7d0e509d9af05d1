import { describe, expect, test } from "vitest";
import { LIMITS } from "../../../src/input/limits.js";
import { expectNear } from "../../support/run.js";
import { inertial, joint, link, pendulum, planOf, resolved, robot } from "./helpers.js";

const [a, b, c] = ["a", "b", "c"].map((name) => link(name));
const hinge = (name, parent, child, inside = "") => joint(name, "revolute", parent, child, inside);
const mimic = (leader) => `<mimic joint="${leader}"/>`;

async function expectRefusal(planned, pattern) {
  const error = await planned.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error?.name).toBe("InputError");
  expect(error.message).toMatch(pattern);
}

describe("a file is refused by name and line", () => {
  const laughs = Array.from({ length: 30 }, (_, i) => `<!ENTITY e${i + 1} "&e${i};&e${i};">`).join("");
  const nested = (depth) => robot(a, `${"<x>".repeat(depth)}${"</x>".repeat(depth)}`);
  test.each([
    ["two roots", robot(a, b, c, hinge("j", "a", "b")), /urdf:4: The links "a" and "c" have no parent/],
    [
      "two parents",
      robot(a, b, c, hinge("j", "a", "c"), hinge("k", "b", "c")),
      /urdf:6: The link "c" has two parents.*"j" and "k"/,
    ],
    [
      "a cycle beside the root",
      robot(a, b, c, hinge("j", "b", "c"), hinge("k", "c", "b")),
      /urdf:6: The joints "k" and "j" form a cycle/,
    ],
    ["a cycle and no root", robot(a, b, hinge("j", "a", "b"), hinge("k", "b", "a")), /urdf:5: .* cycle/],
    [
      "a link on itself",
      robot(a, hinge("j", "a", "a")),
      /urdf:3: The joint "j" joins the link "a" to itself/,
    ],
    ["a missing link", robot(a, link("arm"), hinge("j", "a", "arn")), /urdf:4: .*"j" is "arn".*\n.*"arm"/],
    ["a link twice", robot(a, b, a), /urdf:4: There are two links "a".\n.*urdf:2/],
    [
      "a joint twice",
      robot(a, b, c, hinge("j", "a", "b"), hinge("j", "a", "c")),
      /urdf:6: There are two joints "j"/,
    ],
    ["no link", robot(), /urdf:1: The robot has no <link>/],
    ["no name", robot("<link/>"), /urdf:2: .* has no name/],
    [
      "no child",
      robot(a, '<joint name="j" type="fixed"><parent link="a"/></joint>'),
      /urdf:3: .*"j" has no <child>/,
    ],
    ["an unknown type", pendulum({ type: "revolut" }), /urdf:4: .*"pin".*\n.*"revolute"/],
    ["a xacro macro", robot(a, '<xacro:leg side="left"/>'), /urdf:3: This is unexpanded xacro: <xacro:leg>/],
    ["a xacro macro in a link", pendulum({ arm: "<xacro:box_inertia/>" }), /urdf:3: .*xacro.*"arm"/],
    ["a xacro value", pendulum({ arm: inertial("\u0024{m}", [1, 1, 1]) }), /urdf:3: .*xacro: <mass .*"arm"/],
    [
      "a decimal comma",
      pendulum({ arm: inertial("1,5", [1, 1, 1]) }),
      /urdf:3: .*"1,5".*"arm".\n.*decimal point/,
    ],
    ["a unit", pendulum({ arm: inertial("2kg", [1, 1, 1]) }), /urdf:3: .*"arm".\n.*no units/],
    ["nan", pendulum({ arm: inertial(1, ["nan", 1, 1]) }), /urdf:3: .*ixx="nan"/],
    ["a number beyond f64", pendulum({ arm: inertial("1e999", [1, 1, 1]) }), /urdf:3: .*\n.*finite/],
    ["a hexadecimal number", pendulum({ arm: inertial("0x10", [1, 1, 1]) }), /urdf:3: Expected a number/],
    ["two of three numbers", pendulum({ pin: '<origin xyz="1 2"/>' }), /urdf:4: Expected 3 numbers.*"pin"/],
    ["no mass", pendulum({ arm: "<inertial><origin/></inertial>" }), /urdf:3: .*"arm" has no <mass>/],
    [
      "a negative mass",
      pendulum({ arm: `\n${inertial(-1, [1, 1, 1])}` }),
      /urdf:4: bodies.arm.mass: .*negative/,
    ],
    ["a negative moment", pendulum({ arm: inertial(1, [1, -0.1, 1]) }), /urdf:3: .*"arm".*iyy="-0.1"/],
    ["a zero axis", pendulum({ pin: '<axis xyz="0 0 0"/>' }), /urdf:4: .*"pin".*zero/],
    [
      "limits the wrong way round",
      pendulum({ pin: '<limit lower="1" upper="-1"/>' }),
      /urdf:4: .*"pin" \(1\) is above/,
    ],
    [
      "negative damping",
      pendulum({ pin: '\n<dynamics damping="-1"/>' }),
      /urdf:5: The damping of the joint "pin" is negative/,
    ],
    ["a moving joint with no mass", pendulum({ arm: "", type: "prismatic" }), /urdf:4: joints.pin: .*"arm"/],
    [
      "mimics in a circle",
      robot(a, b, c, hinge("j", "a", "b", mimic("k")), hinge("k", "a", "c", mimic("j"))),
      /urdf:6: The joints "j" and "k" mimic each other/,
    ],
    [
      "a mimic of a planar joint",
      robot(a, b, c, joint("j", "planar", "a", "b"), hinge("k", "a", "c", mimic("j"))),
      /urdf:6: The joint "j" is planar/,
    ],
    ["an open element", robot(a, '<link name="b">'), /urdf:4: This is not well-formed XML/],
    ["another format", "<mujoco/>", /urdf:1: This is not URDF.*<mujoco>/],
    ["nothing", "", /urdf: The file is empty/],
    [
      "entities that multiply",
      `<!DOCTYPE robot [<!ENTITY e0 "x">${laughs}]>\n${robot(link("&e30;"))}`,
      /urdf:3: .*\n.*Entities are not expanded/,
    ],
    [
      "an entity in another file",
      `<!DOCTYPE robot [<!ENTITY e SYSTEM "s.yaml">]>\n${robot(a, "&e;")}`,
      /urdf:4: .*\n.*Entities are not expanded/,
    ],
    ["deep nesting", nested(LIMITS.documentDepth), /urdf:3: Elements are nested more than 64 deep/],
    ["nesting beyond the stack", nested(200_000), /urdf: Elements are nested/],
    ["comments that never end", robot(a, "<!--".repeat(200_000)), /urdf:3: This is not well-formed XML/],
    ["too many bytes", robot(a, " ".repeat(LIMITS.documentBytes)), /urdf: .* bytes; the limit/],
    ["too many links", robot(...Array(LIMITS.parts + 1).fill("<link/>")), /urdf:1: This is 1,001 links/],
  ])("%s", (_, text, pattern) => expectRefusal(planOf(text), pattern));
});

test.each([
  [
    { bodies: { arn: { velocity: [0, 0, 0] } } },
    /yaml:6: model.bodies.arn: The robot has no link "arn".*\n.*"arm"/,
  ],
  [{ joints: { pim: { damping: 1 } } }, /yaml:6: model.joints.pim: .*\n.*"pin"/],
  [{ joints: { pin: { dampng: 1 } } }, /yaml:7: model.joints.pin.dampng: Unknown key.*\n.*"damping"/],
  [{ bodies: { arm: { mass: "m" } } }, /yaml:7: model.bodies.arm.mass: Unknown name "m"/],
  [
    { bodies: { base: { orientation: { rpy: ["q", 0, 0] } } } },
    /yaml:9: model.bodies.base.orientation.rpy\[0\]: Unknown name/,
  ],
  [{ urdf: { file: "other.urdf" } }, /yaml:4: model.urdf.file: Cannot read/],
  [{ urdf: { file: "pendulum" } }, /model.urdf.file: The bundled model "pendulum" is no URDF/],
  [{ urdf: { file: undefined, base: "fixed" } }, /model.urdf.file: This key is missing/],
  [{ urdf: { ignore: "limits" } }, /model.urdf.ignore: .*\n.*\[limits\]/],
  [{ urdf: { ignore: ["damping"], parameters: ["damping"] } }, /model.urdf.parameters\[0\]: .* ignored/],
  [{ urdf: { expanded: true } }, /model.urdf.file: This robot has been read/],
])("a mistake in the study is shown there: %j", (keys, pattern) =>
  expectRefusal(planOf(pendulum(), keys), pattern),
);

describe("what does not bear on the motion changes nothing", () => {
  const plain = pendulum();
  const added = (text) => plain.replace("</robot>", `${text}</robot>`);
  test.each([
    [
      "meshes",
      plain.replace(
        "</link>",
        '<visual><geometry><mesh filename="package://$(find x)/a.stl"/></geometry></visual></link>',
      ),
    ],
    ["a transmission", added('<transmission name="t"><joint name="pin"/></transmission>')],
    [
      "extensions",
      added('<gazebo><link name="arm"/><plugin><![CDATA[<!-- a < b]]></plugin></gazebo><!-- -->'),
    ],
    [
      "comments as ROS takes them",
      `\n<!-- a -- b ---><?xml version="1.0"?>${added("<!-- <link name='x'/> -->")}`,
    ],
    ["an empty inertial", plain.replace("</link>", "<inertial/></link>")],
    ["spaces and typeset numbers", plain.replace('"0.5 0 0"', '" +5e−1\t0.\u00a0-0 "')],
    ["UTF-16", Buffer.from(`\ufeff${plain.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["an axis of any length", plain.replace("0 1 0", "0 7 0")],
    ["limits with no bounds", pendulum({ pin: '<axis xyz="0 1 0"/><limit effort="1" velocity="1"/>' })],
    ["infinite limits", pendulum({ pin: '<axis xyz="0 1 0"/><limit lower="-inf" upper="1e16"/>' })],
    [
      "limits on a continuous joint",
      pendulum({ type: "continuous", pin: '<axis xyz="0 1 0"/><limit lower="1" upper="2"/>' }),
    ],
  ])("%s", async (_, text) => {
    const { study, warnings } = await planOf(text);
    expect(study.model).toEqual(await resolved(plain));
    expect(warnings).toEqual([]);
  });
});

test.each([
  ["equal limits", { pin: '<limit lower="0" upper="0"/>' }, /urdf:4: .*equal in "pin".*no stops/],
  ["a missing leader", { pin: mimic("gone") }, /urdf:4: .*"pin" mimics "gone"/],
  ["a misspelt attribute", { pin: '<origin ryp="1 0 0"/>' }, /urdf:4: .*"ryp" for "rpy" in the joint "pin"/],
  ["a misspelt element", { pin: '<Axis xyz="0 0 1"/>' }, /urdf:4: .*"Axis" for "axis"/],
  [
    "an element twice",
    { pin: "<origin/><origin/>" },
    /urdf:4: .*only the first.*<origin> in the joint "pin"/,
  ],
  [
    "a planar joint's damping",
    { type: "planar", pin: '<dynamics damping="1"/>' },
    /urdf:4: .*left out of "pin"/,
  ],
])("%s gives a warning", async (_, parts, pattern) => {
  expect((await planOf(pendulum(parts))).warnings).toEqual([expect.stringMatching(pattern)]);
});

test("a robot of one piece is told of a floating base", async () => {
  expect((await planOf(robot(a))).warnings[0]).toMatch(/`urdf.base` to `floating`/);
  expect((await planOf(robot(a), { urdf: { base: "floating" } })).warnings).toEqual([]);
});

test("a misspelt link with a mass gives a warning, since it is a new body", async () => {
  const { warnings } = await planOf(pendulum(), { bodies: { arn: { mass: 2 } } });
  expect(warnings).toEqual([expect.stringMatching(/`bodies.arn` is no link.*"arm"/)]);
});

describe("inertias", () => {
  test("a moment that is negative by rounding is zero", async () => {
    const { study, warnings } = await planOf(
      pendulum({ arm: inertial(0.5, [-5.4e-20, -5.4e-20, 0, 1e-20], 'xyz="1 0 0"') }),
    );
    expect(study.model.bodies.arm.inertia).toEqual([0, 0, 0]);
    expect(warnings).toEqual([]);
  });

  test("a negative principal moment is raised to zero, with a warning", async () => {
    // The moments are −1, 3 and 3, and the first has the axis (1, −1, 0)/√2.
    const { study, warnings } = await planOf(pendulum({ arm: inertial(1, [1, 1, 3, 2]) }));
    expectNear(study.model.bodies.arm.inertia, [1.5, 1.5, 0, 1.5, 1.5, 0, 0, 0, 3], 1e-14);
    expect(warnings).toEqual([expect.stringMatching(/urdf:3: .*negative principal.*"arm" \(-1\)/)]);
  });

  test("links that break the triangle inequality make one warning", async () => {
    const [p, q] = ["p", "q"].map((name) => link(name, inertial(1, [1, 1, 3])));
    const { warnings } = await planOf(robot(a, p, q, hinge("j", "a", "p"), hinge("k", "p", "q")));
    expect(warnings).toEqual([expect.stringMatching(/"p" and "q".*triangle inequality/)]);
  });
});

test("right angles that are printed to ten digits leave exact zeros", async () => {
  const turned = 'xyz="0.1 0 0" rpy="1.5707963268 0 -3.1415926536"';
  const { bodies, joints } = await resolved(
    pendulum({ arm: inertial(1, [2, 3, 4], turned), pin: `<origin ${turned}/><axis xyz="0 1 0"/>` }),
  );
  expect(bodies.arm.inertia).toEqual([2, 4, 3]);
  expect(bodies.arm.position).toEqual([0, 0, 0]);
  expect(joints.pin.axes[0]).toEqual([0, 0, 1]);
});
