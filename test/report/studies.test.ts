import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { runStudy } from "../../src/index.js";
import { rebuildReport } from "../../src/store/rebuild-report.js";
import { hasChromium, openPage } from "../support/chromium.js";
import { ode } from "../support/run.js";
import { figureIn, headingsOf } from "./synthetic.js";

const decay = {
  model: ode({ x: "x0" }, { x: "-k*x" }, { k: 1, x0: 1 }),
  vary: { x0: { uniform: [0.99, 1.01] }, k: { uniform: [0, 1] } },
  time: { end: 1 },
  outputs: { x_end: "x" },
};
const record = { every: 0.25, values: ["x"] };
const undefinedAbove = ode({ x: "x0" }, { x: "-sqrt(0.95 - k)*x" }, { k: 0.5, x0: 1 });
const COMMON = ["Distributions", "Statistics", "Outputs against parameters"];

const KINDS = {
  single: [{ ...decay, vary: undefined, record }, ["Statistics", "Over time", "Accuracy audit"]],
  plain: [
    {
      model: "pendulum",
      vary: { L: { uniform: [1, 2] } },
      design: { size: 64 },
      time: { end: 1 },
      outputs: { x_end: "x", long: "L > 1.75" },
      record: { ...record, members: 3 },
      audit: 8,
    },
    [...COMMON, "Over time", "Drift", "Accuracy audit"],
  ],
  saltelli: [
    { ...decay, record, audit: 0, design: { type: "saltelli", size: 256 } },
    ["Sensitivity", ...COMMON, "Over time"],
  ],
  morris: [{ ...decay, design: { type: "morris", size: 16 } }, ["Sensitivity", ...COMMON, "Accuracy audit"]],
  failing: [
    { ...decay, model: undefinedAbove, design: { type: "saltelli", size: 128 } },
    ["Sensitivity", "Where members failed", ...COMMON, "Accuracy audit"],
  ],
  convergence: [
    {
      ...decay,
      record,
      design: { size: 8 },
      convergence: { methods: ["heun", "rk4"], steps: [0.05, 0.025, 0.0002] },
    },
    ["Convergence", ...COMMON, "Over time", "Levels"],
  ],
};

const root = mkdtempSync(join(tmpdir(), "holonom-"));
const pathOf = (kind) => join(root, kind, "report.html");
const reportOf = (kind) => readFileSync(pathOf(kind), "utf8");

beforeAll(async () => {
  for (const [kind, [study]] of Object.entries(KINDS)) {
    await runStudy(study, { backend: "cpu", threads: 1, batchSize: 48, out: join(root, kind) });
  }
}, 120_000);
afterAll(() => rmSync(root, { recursive: true }));

test.each(Object.keys(KINDS))(
  "a %s study has its sections, and the same report from its folder",
  async (kind) => {
    const html = reportOf(kind);
    expect(headingsOf(html)).toEqual(["What was studied", ...KINDS[kind][1], "Run"]);
    expect(html).not.toMatch(/NaN|undefined|Infinity/);
    rmSync(pathOf(kind));
    await rebuildReport(join(root, kind));
    expect(reportOf(kind)).toBe(html);
  },
);

test.each([
  ["single", /x_end<\/b> is <b>0\.3678/],
  ["plain", /long<\/b> holds for <b>25%/],
  ["saltelli", /depends most on <b>k<\/b>: total index/],
  ["morris", /depends most on <b>k<\/b>: μ\*/],
  ["failing", /of 512 failed.*class="warning"/s],
  ["convergence", /heun<\/b> shows order <b>2\.0.*rk4<\/b> shows order <b>4\.0/s],
])("a %s report leads with the answer", (kind, answer) => {
  expect(reportOf(kind).split("<h2>")[0]).toMatch(answer);
});

test("failures are located, floors are marked, and indices are drawn over time", () => {
  expect(reportOf("failing")).toMatch(/diverged<\/td><td>\d+<\/td><td>0\.95\d* to 0\.99/);
  expect(figureIn(reportOf("convergence"), "x_end: error against step")).toContain('class="rings c1"');
  expect(figureIn(reportOf("convergence"), "x_end: error against step")).not.toContain('class="rings c0"');
  expect(reportOf("failing")).toContain("No indices for x_end (failed members)");
  expect(reportOf("convergence")).toContain("Of 8 reference solutions");
  expect(figureIn(reportOf("saltelli"), "x over time: total (ST)")).toContain('class="line c1"');
});

test.runIf(hasChromium())("each opens with no console message and no request", async () => {
  const { page, errors: events } = await openPage({ offline: true });
  page.on("console", (message) => events.push(message.text()));
  page.on("request", (request) => events.push(request.url()));
  const addresses = Object.keys(KINDS).map((kind) => pathToFileURL(pathOf(kind)).href);
  for (const address of addresses) {
    await page.goto(address);
    expect(
      await page.evaluate(() => document.querySelector("svg").getBoundingClientRect().width),
    ).toBeGreaterThan(300);
  }
  expect(events).toEqual(addresses);
});

test("only the parameter that matters is plotted, and indices come as numbers too", () => {
  expect(figureIn(reportOf("saltelli"), "x_end against k")).toBeDefined();
  expect(figureIn(reportOf("saltelli"), "x_end against x0")).toBeUndefined();
  expect(reportOf("saltelli")).toMatch(
    />x_end<\/td><td class="text">k<\/td><td>(0\.99\d|1\.00\d)<\/td><td>[\d.]+ to /,
  );
});
