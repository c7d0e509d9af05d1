import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { Place } from "../src/input/place.js";
import { validate } from "../src/input/validate.js";
import { METHODS } from "../src/methods/registry.js";
import { nodePlatform } from "../src/platform/node/platform.js";
import { planStudy } from "../src/study/plan.js";
import { studySchema } from "../src/study/schema.js";
import { holonom, ROOT } from "./support/cli.js";
import { ode, run } from "./support/run.js";

const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
].map((page) => ({ page, text: readFileSync(join(ROOT, page), "utf8") }));
const blocks = pages
  .flatMap(({ page, text }) =>
    [...text.matchAll(/```yaml\n(.*?)```/gs)].map(([, block], i) => ({ page, i, data: parse(block) })),
  )
  .filter(({ data }) => !data.apiVersion);

test.each(blocks)("block $i of $page runs, or is a valid part of a study", async ({ data }) => {
  const model = data.rods ? { kind: "multibody", ...data } : data.kind && data;
  const study = model ? { model, time: { end: 1 } } : data;
  if (!study.model) return expect(validate(studySchema.partial(), study, new Place())).toEqual(study);
  expect((await planStudy({ data: study, place: new Place() }, nodePlatform)).warnings).toEqual([]);
  const { statuses } = (await run(study)).run;
  expect(Object.keys(statuses).filter((status) => status !== "stopped" && status !== "ok")).toEqual([]);
});

test("the README shows what its study gives", async () => {
  const { statistics } = (await run(blocks[0].data)).run;
  const shown = statistics.map(({ output }) =>
    Number(new RegExp(`^${output} +[\\d,]+ +(\\S+)`, "m").exec(pages[0].text)[1]),
  );
  for (const [k, { mean }] of statistics.entries()) expect(shown[k] / mean).toBeCloseTo(1, 3);
});

test.each(pages)("the links of $page lead somewhere", ({ page, text }) => {
  const broken = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const path = join(ROOT, file ? dirname(page) : "", file || page);
    if (!existsSync(path)) return true;
    const headings = readFileSync(path, "utf8").match(/^#+ .*/gm) ?? [];
    return (
      anchor &&
      !headings.some(
        (heading) =>
          heading
            .replace(/^#+ /, "")
            .toLowerCase()
            .replace(/[^\w -]/g, "")
            .replaceAll(" ", "-") === anchor,
      )
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

describe("the table of all methods", () => {
  const rows = /^## All methods\n(.*?)^## /ms
    .exec(readFileSync(join(ROOT, "docs/methods.md"), "utf8"))[1]
    .match(/^\| \[.*/gm)
    .map((line) => {
      const [link, order, steps, gpu, ...kinds] = line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim());
      const [, name, target] = /^\[`(.*)`\]\((.*)\)$/.exec(link);
      return { name, target, order, steps, gpu, kinds };
    });

  const dae = (states, rates, g) => ({ kind: "dae", states, algebraic: { z: 0 }, rates, constraints: { g } });
  const models = {
    ode: ode({ x: 1 }, { x: "-x" }),
    // It has Euler parameters, which one method needs.
    mechanical: {
      kind: "mechanical",
      coordinates: { e0: 1, e1: 0, e2: 0, e3: 0 },
      mass: [1, 1, 1, 1],
      constraints: { unit: "e0^2 + e1^2 + e2^2 + e3^2 - 1" },
    },
    multibody: {
      kind: "multibody",
      bodies: { arm: { mass: 1, inertia: [1, 1, 1], position: [1, 0, 0] } },
      joints: { pivot: { type: "spherical", bodies: ["ground", "arm"], at: [0, 0, 0] } },
    },
    index1: dae({ x: 1 }, { x: "z" }, "x + z"),
    index2: dae({ x: 1 }, { x: "z" }, "x - cos(t)"),
    index3: dae({ x: 1, v: 0 }, { x: "v", v: "z" }, "x - cos(t)"),
    strangenessFree: {
      kind: "strangeness-free",
      states: { x: 1, y: 1 },
      E: { v: { x: 1 } },
      equations: { f: "v + y" },
      constraints: { g: "y - x" },
    },
    linear: { kind: "linear", states: { x: 1 }, E: [[1]], A: [[-1]] },
  };

  async function takes(method, model) {
    const data = { model, time: { end: 1 }, solver: { method, step: 0.01 } };
    try {
      await planStudy({ data, place: new Place() }, nodePlatform);
      return true;
    } catch (error) {
      if (error.name !== "InputError") throw error;
      return false;
    }
  }

  test("has one row for each method", () => {
    expect(rows.map(({ name }) => name).sort()).toEqual(METHODS.map(({ name }) => name).sort());
  });

  test("has the orders, steps and devices that `holonom methods` prints", () => {
    const printed = holonom(ROOT, "methods").stdout.trim().split("\n").slice(1);
    const listed = printed.map((line) => {
      const [name, order, steps, devices] = line.split(/ {2,}/);
      return [name, [order, steps, devices.includes("GPU") ? "yes" : ""]];
    });
    expect(
      Object.fromEntries(rows.map(({ name, order, steps, gpu }) => [name, [order, steps, gpu]])),
    ).toEqual(Object.fromEntries(listed));
  });

  test.each(rows)("shows the models that $name takes", async ({ name, kinds }) => {
    const taken = new Set();
    for (const [kind, model] of Object.entries(models)) if (await takes(name, model)) taken.add(kind);
    const yes = (kind) => (taken.has(kind) ? "yes" : "");
    const mechanisms = ["mechanical", "multibody"].filter(yes);
    expect(kinds).toEqual([
      yes("ode"),
      mechanisms.length === 1 ? `\`${mechanisms[0]}\` only` : yes("mechanical"),
      [1, 2, 3].filter((index) => taken.has(`index${index}`)).join(", "),
      yes("strangenessFree"),
      yes("linear"),
    ]);
  });

  test("links each method to a page that describes it", () => {
    const undescribed = rows.filter(({ name, target }) => {
      const page = readFileSync(join(ROOT, "docs", target.split("#")[0] || "methods.md"), "utf8");
      // The table's own links do not count, and one row describes bdf1 to bdf6.
      return !page.replace(/^\| \[`[^`]*`\].*/gm, "").includes(`\`${name.replace(/^bdf\d$/, "bdf1")}\``);
    });
    expect(undescribed.map(({ name }) => name)).toEqual([]);
  });
});
