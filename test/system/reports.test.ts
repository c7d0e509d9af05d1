import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runStudy } from "../../src/index.js";
import { readStudyFile } from "../../src/platform/node/platform.js";
import { runDocument } from "../../src/platform/node/run-document.js";
import { hasChromium, openPage } from "../support/chromium.js";
import { ROOT } from "../support/cli.js";

/** Runs in the page. It names each text that overlaps another, leaves its plot, or makes the page scroll sideways. */
function layoutFaults() {
  const texts = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { parentElement: owner, data } = walker.currentNode;
    if (data.trim() === "" || !owner.checkVisibility()) continue;
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    const plot = owner.closest("svg");
    for (const box of plot ? [owner.getBoundingClientRect()] : range.getClientRects())
      texts.push({ data, box, owner, frame: plot?.getBoundingClientRect() });
  }
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  const leaves = (box, frame) =>
    box.left < frame.left - 0.5 ||
    box.right > frame.right + 0.5 ||
    box.top < frame.top - 0.5 ||
    box.bottom > frame.bottom + 0.5;
  return [
    ...texts
      .filter(({ box, frame }) => frame && leaves(box, frame))
      .map(({ data }) => `${data} leaves its plot`),
    ...texts.flatMap((one, k) =>
      texts
        .slice(0, k)
        .filter(({ box, owner }) => owner !== one.owner && overlap(box, one.box))
        .map(({ data }) => `${data} overlaps ${one.data}`),
    ),
    ...(document.documentElement.scrollWidth > innerWidth ? ["the page is too wide"] : []),
  ];
}

async function expectLegible(page, report, name) {
  await page.setContent(report);
  for (const [width, colorScheme] of [
    [400, "light"],
    [400, "dark"],
    [1400, "dark"],
    [1400, "light"],
  ]) {
    await page.setViewportSize({ width, height: 900 });
    await page.emulateMedia({ colorScheme });
    expect.soft(await page.evaluate(layoutFaults), `${name} at ${width}`).toEqual([]);
  }
}

test.runIf(hasChromium())(
  "no text in a bundled study's report overlaps other text or leaves its plot",
  async () => {
    const { page } = await openPage();
    for (const name of readdirSync(join(ROOT, "studies")).filter((file) => file.endsWith(".yaml"))) {
      const { report } = await runDocument(await readStudyFile(join(ROOT, "studies", name), []), {
        backend: "cpu",
      });
      await expectLegible(page, report, name);
    }
  },
);

test.runIf(hasChromium())("nor does any with long names and long numbers", async () => {
  const { page } = await openPage();
  const [wide, long] = ["W".repeat(60), "長さ".repeat(20)];
  const { report } = await runStudy({
    name: wide,
    model: { kind: "formula", parameters: { [wide]: 1e6, [long]: -1.2345e-7 } },
    vary: { [wide]: { tolerance: 1e-4 }, [long]: { tolerance: "0.001%" } },
    design: { type: "saltelli", size: 256 },
    outputs: {
      [`${wide}_sum`]: `${wide} + 1e8*${long}`,
      tiny: `1e-200*${long}`,
      steep: `exp(1e5*(${wide} - 1e6))`,
    },
  });
  await expectLegible(page, report, "long names");

  await page.setContent(
    '<svg width="60" height="30"><text y="20">0.0006</text><text x="30" y="20">0.0008</text></svg>',
  );
  expect(await page.evaluate(layoutFaults)).toEqual(["0.0008 leaves its plot", "0.0006 overlaps 0.0008"]);
});
