import { inWords } from "../../input/wording.js";
import type { Element } from "./xml.js";

/** Words a warning about `names`, a list in words. */
type Wording = (names: string) => string;

/** Warnings about a file. However many parts share a fault, it makes one warning, at the first one's line. */
export class Notes {
  private readonly found = new Map<Wording, { readonly where: string; readonly names: string[] }>();

  add(wording: Wording, { where }: Pick<Element, "where">, name: string): void {
    this.found.get(wording)?.names.push(name) ?? this.found.set(wording, { where, names: [name] });
  }

  get warnings(): string[] {
    return [...this.found].map(([wording, { where, names }]) => `${where}: ${wording(inWords(names))}`);
  }
}
