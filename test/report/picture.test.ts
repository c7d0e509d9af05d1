import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runStudy } from "../../src/index.js";
import { Viewpoint } from "../../src/report/picture/camera.js";
import { rebuildReport } from "../../src/store/rebuild-report.js";
import { folderWith, holonom } from "../support/cli.js";
import { expectNear, ode, rowsOf } from "../support/run.js";

async function drawn(study) {
  const { run, tables, report } = await runStudy({ audit: 0, ...study }, { backend: "cpu", threads: 1 });
  return { run, report, poses: rowsOf(tables.poses), members: rowsOf(tables.members) };
}

const circling = (end) => ({
  model: {
    ...ode({ x: "r", y: 0 }, { x: "-y", y: "x" }, { r: 1 }),
    draw: [
      [
        [0, 0],
        ["x", "y"],
      ],
      [["max(x, 0)", 1, 2]],
    ],
  },
  vary: { r: { uniform: [1, 3] } },
  design: { size: 16 },
  time: { end },
  outputs: { size: "r^2" },
});

test("the nominal member and six others are drawn where the closed form has them", async () => {
  const { poses, members, run, report } = await drawn(circling(6));
  expect([...new Set(poses.map(({ member }) => member))]).toEqual([null, 0, 1, 2, 3, 4, 5]);
  expect(poses).toHaveLength(7 * 121 * 3);
  for (const [k, { member, t, line, x, y, z }] of poses.entries()) {
    const r = member === null ? 2 : members[member].r;
    const wanted = [
      [0, 0, 0, 0],
      [0, r * Math.cos(t), r * Math.sin(t), 0],
      [1, Math.max(r * Math.cos(t), 0), 1, 2],
    ];
    expectNear([line, x, y, z], wanted[k % 3], 1e-3);
  }
  expect(run.nominal).toEqual({ parameters: { r: 2 }, outputs: { size: 4 } });
  expect(report).toMatch(/<animate attributeName="d".*The nominal member from t = 0 to 6, with 6 more/s);
  expect(report).not.toContain("<script");
});

test("drawing changes no member, and a fast motion is shown over its beginning", async () => {
  const {
    model: { draw, ...bare },
    ...rest
  } = circling(200);
  const [shown, plain] = [await drawn(circling(200)), await drawn({ ...rest, model: bare })];
  expect(shown.members).toEqual(plain.members);
  expect(plain.poses).toBeUndefined();
  expect(shown.poses.at(-1).t).toBe(50);
});

const crank = (representation, rod) => ({
  kind: "multibody",
  representation,
  parameters: { L: 2 },
  gravity: [0, -9.81, 0],
  bodies: {
    arm: { mass: 1, inertia: [0.1, 0.1, 0.1], position: [0.5, 0, 0], markers: { tip: [0.5, 0, 0] } },
  },
  joints: {
    pivot: { type: "revolute", bodies: ["ground", "arm"], at: [0, 0, 0], axis: [0, 0, 1] },
    ...(rod && {
      tie: {
        type: "distance",
        bodies: ["ground", "arm"],
        at: [
          [3, 0.2, 0],
          [1, 0, 0],
        ],
        length: "L",
      },
    }),
  },
});

test.each(["joint", "absolute"])(
  "a body draws itself from its joint to its marker, in the %s form",
  async (form) => {
    const { poses, run, members, report } = await drawn({
      model: crank(form),
      time: { end: 1 },
      outputs: { x: "arm.tip.x", y: "arm.tip.y" },
    });
    const link = run.drawing.lines.findIndex(({ kind }) => kind === "link");
    const last = poses.filter(({ t, line }) => t === 1 && line === link).map(({ x, y }) => [x, y]);
    expectNear(
      last,
      [
        [0, 0],
        [members[0].x, members[0].y],
      ],
      1e-6,
    );
    expect(run.drawing.lines).toEqual(
      expect.arrayContaining([
        { kind: "joint", name: "pivot" },
        { kind: "ground", name: "pivot" },
      ]),
    );
    expect(report).toContain("with x to the right and y upwards");
  },
);

test("a member that cannot be assembled is shown as it was given, with its joint marked", async () => {
  const { poses, run, report } = await drawn({
    model: crank("auto", true),
    vary: { L: { values: [1, 0.5] } },
  });
  expect(run.statuses).toEqual({ not_assembled: 2 });
  const tie = run.drawing.lines.findIndex(({ kind, name }) => kind === "link" && name === "tie");
  expect(poses.filter(({ line }) => line === tie)).toMatchObject([
    { member: 0, t: null, x: 3, y: 0.2 },
    { x: 1, y: 0 },
  ]);
  expect(report).toMatch(
    /class="fault".*given for member 0. Rings mark the joints? .*&quot;(tie|pivot)&quot;/s,
  );
});

test("a view from the front, the side and above shows the right axes", () => {
  const viewpoint = new Viewpoint(
    [
      {
        t: 0,
        lines: [
          [
            [0, 0, 0],
            [1, 0, 0],
            [0, 1, 0],
            [0, 0, 1],
          ],
        ],
      },
    ],
    [0, 0, 1],
  );
  const seen = (azimuth, elevation) => {
    const { place } = viewpoint.camera({ azimuth, elevation }, 1000);
    return [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ].map((axis) => place(axis).map((at, k) => (at - place([0, 0, 0])[k]) / 920));
  };
  expectNear(
    seen(0, 0),
    [
      [1, 0],
      [0, 0],
      [0, -1],
    ],
    1e-9,
  );
  expectNear(
    seen(Math.PI / 2, 0),
    [
      [0, 0],
      [1, 0],
      [0, -1],
    ],
    1e-9,
  );
  expectNear(
    seen(0, Math.PI / 2),
    [
      [1, 0],
      [0, -1],
      [0, 0],
    ],
    1e-9,
  );
});

test("the report has the file's name, and is built again with its picture from the folder alone", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const study = { ...circling(1), description: markup, spec: { size: { max: 8 } } };
  const folder = folderWith({
    "my study.json": JSON.stringify(study),
    "named.json": JSON.stringify({ ...study, name: markup }),
  });
  for (const [file, title] of [
    ["my study", "my study"],
    ["named", "&lt;img src=x onerror=alert(1)&gt;"],
  ]) {
    expect(holonom(folder, "run", `${file}.json`, "--backend", "cpu").status).toBe(0);
    const path = join(folder, "results", file, "report.html");
    const html = readFileSync(path, "utf8");
    expect(html).toContain(`<h1>${title}</h1>`);
    expect(html).toMatch(/The yield is.*<animate.*uniform from 1 to 3.*nominal 4<.*max 8</s);
    expect(html).not.toContain("<img");
    for (const gone of [path, join(folder, `${file}.json`)]) rmSync(gone);
    await rebuildReport(join(folder, "results", file));
    expect(readFileSync(path, "utf8")).toBe(html);
  }
});

test("the picture follows a cart that goes far, but not one that stays near, nor a lone point", async () => {
  const cart = (end, ...line) =>
    drawn({ model: { ...ode({ x: 0 }, { x: 1 }), draw: [line] }, time: { end } });
  const [tail, head] = [
    ["x", 0],
    ["x + 1", 0.5],
  ];
  const widthOf = ({ report }) => Number(/The picture is (\S+) wide/.exec(report)[1]);
  const far = await cart(100, tail, head);
  expect(widthOf(far)).toBeLessThan(2);
  expect(far.report).toContain("It moves along with each member");
  expect(far.poses.at(-1).x).toBeCloseTo(101, 9);
  expect(widthOf(await cart(3, tail, head))).toBeGreaterThan(4);
  expect(widthOf(await cart(100, tail))).toBeGreaterThan(100);
});
