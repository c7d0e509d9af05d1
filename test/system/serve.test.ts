import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { hasChromium, openPage } from "../support/chromium.js";
import { folderWith, ROOT } from "../support/cli.js";
import { npm, tarball } from "../support/package.js";
import { expectNear, rowsOf, run } from "../support/run.js";

const URDF = `<robot name="swing"><link name="base"/>
<link name="arm"><inertial><origin xyz="0.5 0.1 0"/><mass value="2"/><inertia ixx="0.1" iyy="0.1" izz="0.1" ixy="0" ixz="0" iyz="0"/></inertial></link>
<joint name="pin" type="continuous"><parent link="base"/><child link="arm"/><axis xyz="0 1 0"/></joint></robot>`;

const STUDY = `name: "<img src=x onerror=alert(1)>"
model: { kind: multibody, urdf: { file: swing.urdf, parameters: [mass] } }
design: { file: masses.csv }
time: { end: 1 }
outputs:
  "<b>angle": pin.angel
`;
const MASSES = `case,arm_mass\n${Array.from({ length: 200 }, (_, k) => `<i>${k},${1 + k / 100}`).join("\n")}`;

async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.content], file.name));
      return transfer;
    },
    { name, content },
  );
  await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
}

async function replaceText(page, text) {
  await page.focus(".cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
}

test.runIf(hasChromium())(
  "the installed package serves a page in which a robot is dropped, mended and run on WebGPU",
  async () => {
    const folder = folderWith({ "package.json": "{}", "swing.urdf": URDF, "masses.csv": MASSES });
    npm(folder, "install", "--omit=optional", tarball());
    expect(existsSync(join(folder, "node_modules/codemirror"))).toBe(false);
    const server = spawn(join(folder, "node_modules/.bin/holonom"), ["serve", "--port", "0"], {
      cwd: folder,
    });
    onTestFinished(() => server.kill());
    const [address] = /http:\S+/.exec(await once(server.stdout, "data"));
    const statusOf = async (path, headers) =>
      (await once(get(address + path, { headers, agent: false }), "response"))[0].resume().statusCode;
    expect([
      await statusOf("swing.urdf"),
      await statusOf("file?name=swing.urdf"),
      await statusOf("", { host: "example.test" }),
    ]).toEqual([404, 404, 403]);

    const { page, errors } = await openPage({ webgpu: true });
    page.on("dialog", () => errors.push("a script of the study ran"));
    await page.goto(address);
    await page.waitForSelector("#status.ready");
    await page.selectOption("#studies", "quarter-car.yaml");
    await page.waitForSelector("#status.ready:has-text('1,024 members')");

    await drop(page, "swing.urdf", URDF);
    await page.waitForSelector("#status.ready:has-text('1 member')");
    const picture = () => page.innerHTML("#stage");
    await page.fill("#time", "0");
    const atStart = await picture();
    await page.fill("#time", "60");
    const later = await picture();
    expect(await page.textContent("#clock")).toBe("t = 0.5");
    await page.dragAndDrop("#stage", "#stage", { targetPosition: { x: 100, y: 100 } });
    expect(new Set([atStart, later, await picture()]).size).toBe(3);

    await drop(page, "masses.csv", MASSES);
    await replaceText(page, STUDY);
    expect(await page.textContent("#status.error")).toMatch(
      /swing.yaml:6: .*Unknown name "pin.angel".*"pin.angle"/s,
    );
    expect(await page.textContent(".cm-line:has(.cm-lintRange-error)")).toContain("pin.angel");
    const mended = STUDY.replace("angel", "angle");
    await replaceText(page, mended);
    await page.keyboard.type("solv");
    await page.click(".cm-tooltip-autocomplete li:has-text('solver')");
    await page.keyboard.insertText("{ rtol: 1e-5 }");
    await page.waitForSelector("#status.ready:has-text('200 members')");
    expect(await page.locator(".cm-lintRange-error").count()).toBe(0);

    await page.selectOption("#backend", "gpu");
    await page.click("#run");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.click("a[download='members.arrow']"),
    ]);
    const found = rowsOf(tableFromIPC(readFileSync(await download.path())));
    const { members } = await run(
      parse(mended.replace(/swing.urdf|masses.csv/g, (name) => join(folder, name))),
    );
    expect(new Set(found.map(({ solver }) => solver))).toEqual(new Set(["herk5/gpu/f32"]));
    expect(found.map(({ _label, arm_mass }) => [_label, arm_mass])).toEqual(
      members.map(({ _label, arm_mass }) => [_label, arm_mass]),
    );
    expectNear(...[found, members].map((rows) => rows.map((row) => row["<b>angle"])), 1e-4);
    expect(await page.frameLocator("#report").locator("h1").textContent()).toBe(
      "<img src=x onerror=alert(1)>",
    );

    // A run far too long to end shows its histogram, and can be stopped.
    await replaceText(
      page,
      readFileSync(join(ROOT, "studies/stack-up.yaml"), "utf8")
        .replace("65536", "1073741824")
        .replace("tight", '"<img>": 2*gap\n  tight')
        .concat("keep: 20000\n"),
    );
    await page.selectOption("#backend", "cpu");
    await page.click("#run");
    await page.waitForSelector("#histograms figcaption:text-is('<img>')");
    await page.click("#stop");
    await page.waitForSelector("#status:text('Stopped.')");
    expect(errors).toEqual([]);
  },
);
