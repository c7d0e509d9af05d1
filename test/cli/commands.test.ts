import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, holonom, ROOT } from "../support/cli.js";
import { gpus, onEveryGpu } from "../support/devices.js";
import { hasPython, python } from "../support/python.js";
import { expectNear } from "../support/run.js";

const BLOW_UP = `model: { kind: ode, parameters: { p: 1 }, states: { y: 1 }, rates: { y: p*y^2 } }
vary: { p: { values: [0.1, 1, 0.2] } }
time: { end: 2 }
outputs: { y_end: y, doubled: { time_when: y > 1.5 } }
record: { times: [0, 1.5] }
`;
const ANDREWS = join(ROOT, "studies/andrews-tolerance.yaml");

test("init, check and run lead from an empty folder to results", () => {
  const folder = folderWith();
  expect(holonom(folder, "init", "first").status).toBe(0);
  expect(holonom(folder, "init", "first").status).toBe(2);
  expect(holonom(folder, "check", "first.yaml").stdout).toMatch(
    /coordinates +2 .*constraints +1 .*freedoms +1.*members +1,024.*a step +at most [\d,]+ operations.*size.*device/s,
  );
  expect(readdirSync(folder)).toEqual(["first.yaml"]);

  const { status, stdout, stderr } = holonom(folder, "run", "first.yaml", "--backend", "cpu");
  expect(status).toBe(0);
  expect(stdout).toMatch(/1,024 ok.*peak_tension +1,024 +18.8/s);
  expect(stderr).toMatch(/1,024\/1,024 +[\d,]+\/s .* left +0 failed/);
  expect(readdirSync(join(folder, "results/first"))).toEqual(
    expect.arrayContaining(["members.arrow", "run.json", "trajectories.arrow"]),
  );
});

test("results are replaced only with --force, which leaves other files and no stale table", () => {
  const folder = folderWith({ "s.yaml": BLOW_UP, "out/notes.txt": "mine" });
  const run = (...options) =>
    holonom(folder, "run", "s.yaml", "--out", "out", "--backend", "cpu", ...options);
  const first = run("--json", "--quiet");
  expect(first.stdout).toBe(readFileSync(join(folder, "out/run.json"), "utf8"));
  expect(JSON.parse(first.stdout).statuses.ok).toBe(2);
  expect(run()).toMatchObject({ status: 2, stderr: expect.stringMatching(/--force/) });
  expect(run("--force", "--set", "record=null", "--set", "vary.p.values=[1]").status).toBe(3);
  expect(["notes.txt", "trajectories.arrow"].map((name) => existsSync(join(folder, "out", name)))).toEqual([
    true,
    false,
  ]);
});

test.each([
  ["methods", /herk2.*herk5.*euler.*heun.*rk4.*dopri5.*tsit5/s],
  ["models", /andrews-squeezer.*double-pendulum.*knife-edge.*lorenz.*pendulum.*two-link-arm/s],
  ["devices", gpus[0].present ? /f32x2 \(guarded form\).*cpu .*f64/s : /cpu .*f64/],
])("%s prints its list, and nothing on stderr", (command, listing) => {
  expect(holonom(ROOT, command)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(listing),
    stderr: "",
  });
});

test.each(readdirSync(join(ROOT, "studies")).filter((name) => name.endsWith(".yaml")))(
  "studies/%s is valid",
  (name) => {
    expect(holonom(ROOT, "check", join("studies", name), "--backend", "cpu")).toMatchObject({
      status: 0,
      stderr: "",
    });
  },
);

onEveryGpu((device) => {
  test("the tolerance study agrees with the CPU, and the process exits", () => {
    const means = (...options) => {
      const { status, stdout } = holonom(
        folderWith(),
        "run",
        ANDREWS,
        "--json",
        "--set",
        "design.size=64",
        ...options,
      );
      expect(status).toBe(0);
      const { statuses, statistics } = JSON.parse(stdout);
      expect(statuses).toEqual({ ok: 64 });
      return statistics.map(({ mean }) => mean);
    };
    const double = means("--backend", "cpu");
    expectNear(
      means("--backend", "gpu", "--adapter", device.name).map((mean, i) => mean / double[i]),
      [1, 1, 1, 1],
      1e-3,
    );
  });
});

test.skipIf(!hasPython("pyarrow", "pandas", "polars"))(
  "pyarrow, pandas and Polars read the files, nulls included",
  () => {
    const folder = folderWith({ "s.yaml": BLOW_UP });
    expect(
      holonom(folder, "run", "s.yaml", "--out", ".", "--backend", "cpu", "--batch-size", "2").status,
    ).toBe(0);
    const found = python(
      folder,
      `
import json, pandas, polars, pyarrow.feather
table = pyarrow.feather.read_table("members.arrow")
table.validate(full=True)
frame, other = pandas.read_feather("members.arrow"), polars.read_ipc("members.arrow")
print(json.dumps({
  "types": {field.name: str(field.type) for field in table.schema},
  "format": table.schema.metadata[b"holonom.format"].decode(),
  "nulls": [table["doubled"].is_null().to_pylist(), frame.doubled.isna().tolist(), other["doubled"].is_null().to_list()],
  "ok": [[s == "ok" for s in column] for column in (table["status"].to_pylist(), frame.status, other["status"])],
  "y": [frame.y_end[0], other["y_end"][2]],
  "rows": [pandas.read_feather("trajectories.arrow").member.tolist(), polars.read_ipc("trajectories.arrow")["member"].to_list()],
}))`,
    );
    const category = "dictionary<values=string, indices=int8, ordered=0>";
    expect(Object.entries(found.types)).toEqual([
      ["member", "int64"],
      ...["p", "y_end", "doubled"].map((name) => [name, "double"]),
      ["status", category],
      ["t_reached", "double"],
      ["steps", "int64"],
      ["rejected", "int64"],
      ["drift", "double"],
      ["assembly_shift", "double"],
      ["solver", category],
    ]);
    expect(found).toMatchObject({
      format: "1",
      nulls: Array(3).fill([true, true, false]),
      ok: Array(3).fill([true, false, true]),
      rows: Array(2).fill([0, 0, 1, 2, 2]),
    });
    expectNear(found.y, [1.25, 1 / 0.6], 1e-4);
  },
);
