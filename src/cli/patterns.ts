import { existsSync } from "node:fs";
import { isAbsolute, normalize, sep } from "node:path";
import { glob } from "tinyglobby";

/** Expands `*` and `?`, which the shells of Windows leave to the program. A pattern that matches nothing stays. */
export async function matchingFolders(paths: readonly string[]): Promise<string[]> {
  const expanded = paths.map(async (path) => {
    if (existsSync(path) || !/[*?]/.test(path)) return [path];
    // Every other character stands for itself, as in "Program Files (x86)".
    const pattern = path.replaceAll(sep, "/").replace(/[()[\]{}!+@|\\]/g, "\\$&");
    const found = await glob(pattern, {
      onlyDirectories: true,
      expandDirectories: false,
      absolute: isAbsolute(path),
    });
    return found.length > 0 ? found.map((folder) => normalize(folder.replace(/\/$/, ""))).sort() : [path];
  });
  return (await Promise.all(expanded)).flat();
}
