// The files that a study in the page can read: those dropped on it, and those that the server lists.
import { checkLimit, LIMITS } from "../input/limits.js";
import { Place } from "../input/place.js";
import { browserPlatform } from "../platform/browser/platform.js";
import type { Platform } from "../study/platform.js";
import { baseName, fileName } from "./protocol.js";

export class PageFiles {
  /** By their names alone, since a browser does not tell a file's folder. */
  readonly dropped = new Map<string, Uint8Array>();

  constructor(private readonly served: readonly string[]) {}

  async add(file: File): Promise<Uint8Array> {
    checkLimit(
      file.size,
      LIMITS.fileBytes,
      "bytes",
      new Place(() => file.name),
      "Check that it is the right file.",
    );
    const bytes = new Uint8Array(await file.arrayBuffer());
    this.dropped.set(file.name, bytes);
    return bytes;
  }

  readonly platform: Platform = {
    ...browserPlatform,
    readFile: async (path, from, place) => {
      const name = fileName(path, from);
      const dropped = this.dropped.get(baseName(path));
      if (dropped) return { name: baseName(path), bytes: dropped };
      const response = this.served.includes(name)
        ? await fetch(`file?name=${encodeURIComponent(name)}`).catch(() => undefined)
        : undefined;
      if (response?.ok) return { name, bytes: new Uint8Array(await response.arrayBuffer()) };
      throw place.error(
        `The page does not have ${path}.`,
        "Drop the file on the page, or start holonom serve with a study that names it.",
      );
    },
    importDefault: (name) =>
      browserPlatform.importDefault(name).catch(() => {
        throw new Error("The page runs no program of yours, so use holonom run for this model.");
      }),
  };
}
