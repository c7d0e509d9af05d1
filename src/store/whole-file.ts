import { rm, writeFile } from "node:fs/promises";
import { FileInUseError, replaceFile } from "./replacing.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "a file has reached the size limit",
};

/** Words a failure of the file system. Any other error is given back as it is. */
export function writeError(path: string, error: unknown, afterwards = ""): unknown {
  if (error instanceof FileInUseError) return new Error(error.message + afterwards, { cause: error });
  const { code = "", syscall } = Object(error) as NodeJS.ErrnoException;
  if (!syscall) return error;
  const cause = code in CAUSES ? `: ${CAUSES[code]}` : "";
  return new Error(
    `Could not write ${path} (${code})${cause}.\n  Check that the folder is writable and that its disk has room.${afterwards}`,
    { cause: error },
  );
}

/** Writes under another name first, so that a half-written file never looks finished. */
export async function writeWholeFile(
  path: string,
  content: string | Uint8Array | AsyncIterable<string | Uint8Array>,
  { flush = false } = {},
): Promise<void> {
  const unfinished = `${path}.partial`;
  try {
    await writeFile(unfinished, content, { flush });
    await replaceFile(unfinished, path);
  } catch (error) {
    // The first error is the one to report.
    await rm(unfinished, { force: true }).catch(() => {});
    throw writeError(path, error);
  }
}
