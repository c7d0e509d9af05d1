// The libraries that have been built, in the user's own cache folder. Each is named by a digest of all that went into it, and
// appears whole or not at all, so runs on unlike machines can share the folder with no lock.
import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, rename, rm, stat, utimes } from "node:fs/promises";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

export const MOST_CACHE_BYTES = 200e6;
/** In milliseconds. A file that was used this lately may be about to be loaded, and a part this old was left by a kill. */
const [IN_USE, ABANDONED] = [10 * 60e3, 24 * 3600e3];
const OURS = /^[\da-f]{64}\.(node|[\da-f-]{36}\.part)$/;

export function cacheFolder(): string {
  const given = process.env.XDG_CACHE_HOME;
  const usual =
    process.platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
  return join(given && isAbsolute(given) ? given : usual, "holonom");
}

/** What is loaded from it runs with the user's rights, so nobody else may write there. */
async function ownFolder(): Promise<string> {
  const folder = cacheFolder();
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = await stat(folder);
  if (uid !== process.getuid?.() || (mode & 0o022) !== 0) throw new Error(`others can write to ${folder}`);
  return folder;
}

/** Removes the libraries that were used longest ago, until the rest fit. */
async function trim(folder: string): Promise<void> {
  const found = await Promise.all(
    (await readdir(folder))
      .filter((name) => OURS.test(name))
      .map((name) =>
        stat(join(folder, name)).then(
          ({ size, mtimeMs }) => ({ name, size, age: Date.now() - mtimeMs }),
          () => [],
        ),
      ),
  );
  let total = 0;
  for (const { name, size, age } of found.flat().sort((a, b) => a.age - b.age)) {
    total += size;
    const isSurplus = name.endsWith(".part")
      ? age > ABANDONED
      : total > (age < IN_USE ? 2 : 1) * MOST_CACHE_BYTES;
    if (isSurplus) await rm(join(folder, name), { force: true });
  }
}

/** The path of the library with this digest. If there is none, `build` writes it to the path that it is given. */
export async function cached(digest: string, build: (path: string) => Promise<unknown>): Promise<string> {
  const folder = await ownFolder();
  const path = join(folder, `${digest}.node`);
  if (await stat(path).catch(() => undefined)) {
    // A cache that cannot be written may still be read.
    await utimes(path, new Date(), new Date()).catch(() => {});
    return path;
  }
  const part = join(folder, `${digest}.${randomUUID()}.part`);
  try {
    await (await open(part, "wx")).close();
    await build(part);
    const file = await open(part, "r+");
    await file.sync().finally(() => file.close());
    await rename(part, path);
  } finally {
    await rm(part, { force: true }).catch(() => {});
  }
  await trim(folder).catch(() => {});
  return path;
}
