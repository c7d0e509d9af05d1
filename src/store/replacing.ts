// Windows refuses to replace or remove a file that another program has open. A virus scanner soon lets go; a notebook does not.
import { rename, rm } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

const PAUSES_MS = [20, 50, 100, 200, 400, 800, 1500];

/** A file that stayed open in another program. */
export class FileInUseError extends Error {}

async function patiently(path: string, action: () => Promise<void>): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await action();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "EPERM" && code !== "EBUSY") throw error;
      if (attempt === PAUSES_MS.length)
        throw new FileInUseError(
          `Could not replace ${path} (${code}): another program seems to have it open.\n  Close it there.`,
          { cause: error },
        );
      await sleep(PAUSES_MS[attempt]);
    }
  }
}

export const replaceFile = (from: string, to: string): Promise<void> => patiently(to, () => rename(from, to));

/** It need not exist. */
export const removeFile = (path: string): Promise<void> => patiently(path, () => rm(path, { force: true }));
