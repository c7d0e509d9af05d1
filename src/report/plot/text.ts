// A report cannot measure its text, so it allows for the widest of the usual fonts.
import type { Tick } from "./scale.js";

/** In units of the font's size. */
function widthOfCharacter(character: string): number {
  if (/[.,:; il]/.test(character)) return 0.38;
  if (/[⁰¹²³⁴⁵⁶⁷⁸⁹⁻()jtfr]/.test(character)) return 0.54;
  if (/[\d_a-ln-vx-z]/.test(character)) return 0.65;
  return /[−+=<>A-LN-VX-Z]/.test(character) ? 0.85 : 1.05;
}

export const widthOf = (text: string, fontSize: number): number =>
  fontSize * [...text].reduce((sum, character) => sum + widthOfCharacter(character), 0);

/** The text, with its middle left out if it is too wide. Names often differ only at their ends. */
export function fitted(text: string, room: number, fontSize: number): string {
  if (widthOf(text, fontSize) <= room) return text;
  const characters = [...text];
  const cut = (kept: number): string =>
    `${characters.slice(0, Math.ceil(kept / 2)).join("")}…${characters.slice(characters.length - Math.floor(kept / 2)).join("")}`;
  let kept = Math.min(characters.length - 1, Math.floor(room / (0.38 * fontSize)));
  while (kept > 1 && widthOf(cut(kept), fontSize) > room) kept--;
  return cut(kept);
}

export interface Label extends Pick<Tick, "label"> {
  readonly at: number;
  /** Along the axis. */
  readonly size: number;
}

const GAP = 5;

/** As many evenly chosen labels as keep apart from each other, and between 0 and `length`. */
export function spacedOut(labels: readonly Label[], length: number, gap = GAP): Label[] {
  const inside = labels.filter(({ at, size }) => at - size / 2 >= 0 && at + size / 2 <= length);
  const areApart = (some: readonly Label[]): boolean =>
    some.slice(1).every(({ at, size }, k) => Math.abs(at - some[k].at) >= (size + some[k].size) / 2 + gap);
  for (let stride = 1; ; stride++) {
    const some = inside.filter((_, k) => k % stride === 0);
    if (areApart(some)) return some;
  }
}
