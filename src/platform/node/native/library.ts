import type { Phases } from "../../../backends/cpu/machine-code.js";

const opened = new Map<string, Phases>();

/** Loads a kernel's library into this thread, once. */
export function openLibrary(path: string): Phases {
  const known = opened.get(path);
  if (known) return known;
  const addon = { exports: {} as Phases };
  process.dlopen(addon, path);
  opened.set(path, addon.exports);
  return addon.exports;
}
