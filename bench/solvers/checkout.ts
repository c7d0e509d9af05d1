import { existsSync, mkdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { execute } from "../harness/execute.js";
import { benchPath, ROOT } from "../harness/files.js";

export const commitOf = (folder: string, revision = "HEAD"): string =>
  execute("git", ["rev-parse", "--short=7", "--verify", `${revision}^{commit}`], { cwd: folder });

const isBuilt = (folder: string): boolean => existsSync(join(folder, "dist/cli/main.js"));

/** Another holonom: the folder of a built one, or a commit, which is built once in bench/build. */
export function otherCheckout(wanted: string): { checkout: string; version: string } {
  const folder = resolve(wanted);
  if (isBuilt(folder))
    return {
      checkout: folder,
      version: existsSync(join(folder, ".git")) ? commitOf(folder) : basename(folder),
    };
  const version = commitOf(ROOT, wanted);
  const checkout = benchPath(`build/checkouts/${version}`);
  if (!isBuilt(checkout)) {
    mkdirSync(checkout, { recursive: true });
    execute("git", ["archive", "--output", `${checkout}.tar`, version], { cwd: ROOT });
    execute("tar", ["-xf", `${checkout}.tar`], { cwd: checkout });
    // Its `prepare` script builds it.
    execute("npm", ["ci"], { cwd: checkout });
  }
  return { checkout, version };
}
