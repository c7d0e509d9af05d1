import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, MAIN, ROOT } from "../support/cli.js";
import { hasPython, python } from "../support/python.js";

const tutorial = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
const blocks = (language) =>
  [...tutorial.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, code]) => code).join("");

test.runIf(hasPython("pandas", "matplotlib"))("the tutorial goes from an empty folder to a plot", () => {
  const folder = folderWith();
  // The built command stands in for the installed one.
  const script = blocks("sh").replace(/^npm install .*/m, () => `holonom() { "$NODE" "$MAIN" "$@"; }`);
  const shell = spawnSync("sh", ["-ec", script], {
    cwd: folder,
    encoding: "utf8",
    env: { ...process.env, NODE: process.execPath, MAIN },
  });
  expect(shell.status, shell.stderr).toBe(0);
  expect(readdirSync(join(folder, "results/swing"))).toEqual(
    expect.arrayContaining(["report.html", "members.csv"]),
  );
  const shares = readFileSync(join(folder, "results/shares/report.html"), "utf8");
  expect(shares).toContain("peak_tension</b> depends most on <b>m</b>");
  expect(shares).not.toContain("over time: ");
  expect(shares).toContain("too uncertain to plot");
  expect(shares).toContain("first_pass</b> depends most on <b>L</b>");

  const points = python(
    folder,
    `import contextlib, io, matplotlib
matplotlib.use("agg")
with contextlib.redirect_stdout(io.StringIO()):
    exec(${JSON.stringify(blocks("python"))})
print(len(axes.collections[0].get_offsets()))`,
  );
  expect(points).toBe(1024);
  expect(readdirSync(folder)).toContain("tension.png");
});
