import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { folderWith, ROOT } from "./cli.js";

export const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--prefer-offline", "--no-audit", "--no-fund"], {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
  });

export function tarball() {
  const folder = folderWith();
  // The suite has built dist already, and other tests are reading it.
  return join(
    folder,
    npm(ROOT, "pack", "--ignore-scripts", "--pack-destination", folder).trim().split("\n").at(-1),
  );
}
