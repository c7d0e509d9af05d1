import { rename, rm, writeFile } from "node:fs/promises";
import { InputError } from "../input/place.js";

/** Writes under another name first, so that a half-written file never looks finished. */
export async function writeWholeFile(
  path: string,
  content: string | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  const unfinished = `${path}.partial`;
  try {
    await writeFile(unfinished, content);
    await rename(unfinished, path);
  } catch (error) {
    // The first error is the one to report.
    await rm(unfinished, { force: true }).catch(() => {});
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (error instanceof InputError || !syscall) throw error;
    throw new Error(
      `Could not write ${path} (${code}).\n  Check that the folder is writable and that its disk has room.`,
      { cause: error },
    );
  }
}
