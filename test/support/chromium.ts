import { existsSync } from "node:fs";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { available } from "./require.js";

const CHROMIUM = "/usr/bin/chromium";

export const hasChromium = () => available(existsSync(CHROMIUM), "Chromium");

/** A page that lasts for one test, and the errors that its scripts raise. */
export async function openPage({ webgpu = false, ...options } = {}) {
  const args = webgpu ? ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"] : ["--disable-gpu"];
  const browser = await chromium.launch({ executablePath: CHROMIUM, args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, ...options });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.setDefaultTimeout(90_000);
  return { page, errors };
}
