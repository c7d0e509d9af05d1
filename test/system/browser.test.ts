import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { build, createServer, preview } from "vite";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { pendulum } from "../model/urdf/helpers.js";
import { hasChromium, openPage } from "../support/chromium.js";
import { folderWith, ROOT } from "../support/cli.js";
import { expectNear, rowsOf, run } from "../support/run.js";

const root = join(ROOT, "examples/browser");
const local = { host: "127.0.0.1", port: 0 };

async function open(server, webgpu = false) {
  onTestFinished(() => server.close());
  const { page, errors } = await openPage({ webgpu });
  await page.goto(server.resolvedUrls.local[0]);
  await page.waitForFunction(() => document.querySelector("#study").value !== "");
  return { page, errors };
}

async function runAndDownload(page, backend) {
  await page.selectOption("#backend", backend);
  await page.click("#run");
  await page.waitForSelector("a[download], output.error");
  expect(await page.textContent("output")).toMatch(/members in/);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.click("a[download='members.arrow']"),
  ]);
  return rowsOf(tableFromIPC(readFileSync(await download.path())));
}

describe.skipIf(!hasChromium())("the example page", () => {
  test("runs a study on WebGPU, and its download matches the CPU to single precision", async () => {
    const server = await createServer({ root, server: local, cacheDir: folderWith(), logLevel: "error" });
    const { page, errors } = await open(await server.listen(), true);
    const found = await runAndDownload(page, "gpu");
    const { members } = await run(parse(await page.inputValue("#study")));
    expect(new Set(found.map(({ solver }) => solver))).toEqual(new Set(["herk5/gpu/f32"]));
    expect(found.map(({ L }) => L)).toEqual(members.map(({ L }) => L));
    for (const [name, size] of [
      ["x_end", 1],
      ["peak_tension", 20],
      ["first_pass", 1],
    ]) {
      expectNear(
        found.map((row) => row[name]),
        members.map((row) => row[name]),
        2e-5 * size,
      );
    }
    expect(await page.frameLocator("iframe").locator("svg").count()).toBeGreaterThan(4);
    expect(await page.$eval("progress", ({ value }) => value)).toBe(1);
    expect(errors).toEqual([]);
  });

  test("fetches the file of a table relative to its model", async () => {
    const model = "kind: ode\ntables: { f: { file: f.csv } }\nstates: { x: 0 }\nrates: { x: 0 }";
    const rows = Array.from({ length: 2000 }, (_, i) => [i, i * i]);
    const publicDir = folderWith({ "parts/model.yaml": model, "parts/f.csv": rows.join("\n") });
    const server = await createServer({
      root,
      publicDir,
      server: local,
      cacheDir: folderWith(),
      logLevel: "error",
    });
    const { page, errors } = await open(await server.listen());
    await page.fill("#study", "model: parts/model.yaml\ntime: { end: 1.5 }\noutputs: { y: f(t) }");
    expectNear((await runAndDownload(page, "auto"))[0].y, 2.5, 1e-12);
    expect(errors).toEqual([]);
  });

  test("runs a URDF that it fetches, and the bundled one, and asks for no mesh", async () => {
    const mesh = '<visual><geometry><mesh filename="arm.stl"/></geometry></visual>';
    const slider = pendulum({ type: "prismatic", pin: '<axis xyz="0 0 1"/>' });
    const publicDir = folderWith({ "parts/r.urdf": slider.replace("</link>", `${mesh}</link>`) });
    const outDir = folderWith();
    await build({ root, publicDir, logLevel: "error", build: { outDir } });
    const { page, errors } = await open(
      await preview({ root, preview: local, build: { outDir }, logLevel: "error" }),
    );
    page.on("request", (request) => request.url().endsWith(".stl") && errors.push(request.url()));
    await page.fill("#study", "model: parts/r.urdf\ntime: { end: 1 }\noutputs: { z: pin.offset }");
    expectNear((await runAndDownload(page, "auto"))[0].z, -9.81 / 2, 1e-9);
    await page.fill("#study", "model: six-joint-arm\ntime: { end: 0.1 }\noutputs: { z: tool.origin.z }");
    expectNear(
      (await runAndDownload(page, "auto"))[0].z,
      0.12 + 0.14 + 0.42 + 0.22 + 0.16 + 0.08 + 0.08,
      1e-9,
    );
    expect(errors).toEqual([]);
  });

  test("once bundled, falls back to WebAssembly, shows mistakes, and can be stopped", async () => {
    const outDir = folderWith();
    await build({ root, logLevel: "error", build: { outDir } });
    const { page, errors } = await open(
      await preview({ root, preview: local, build: { outDir }, logLevel: "error" }),
    );
    const text =
      "model: chain\nparameters: { N: 2 }\nvary: { m: { values: [1, 2] } }\ntime: { end: 0.5 }\noutputs: { z: tip_z }";
    await page.fill("#study", text);
    const found = await runAndDownload(page, "auto");
    expect(found[0].solver).toBe("herk5/cpu/f64");
    expectNear(
      found.map(({ z }) => z),
      (await run(parse(text))).members.map(({ z }) => z),
      1e-10,
    );

    await page.fill("#study", text.replace("tip_z", "tip_w"));
    await page.click("#run");
    expect(await page.textContent("output.error")).toMatch(/outputs.z: Unknown name "tip_w"/);

    await page.fill("#study", "model: lorenz\ntime: { end: 1e7 }\nsolver: { method: rk4, step: 1e-4 }");
    await page.click("#run");
    await page.waitForSelector("text=0 of 1 members");
    await page.click("#stop");
    expect(await page.textContent("output.error")).toBe("Stopped.");
    expect(errors).toEqual([]);
  });
});
