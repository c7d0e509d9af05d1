// The names that a file's links and joints have in the model.
import { RESERVED } from "../scope.js";

export interface Renaming {
  readonly part: "link" | "joint";
  readonly from: string;
  readonly to: string;
}

/** `name`, or else the first of name_2, name_3, … that is free. */
export function numbered(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}_${number}`;
  return candidate;
}

/** Links and joints are named apart, since a body and a joint have no value's name in common. */
export class Names {
  private readonly inModel = new Map<string, string>();

  constructor(
    private readonly part: Renaming["part"],
    parts: readonly { readonly name: string }[],
  ) {
    const wanted = parts.map(({ name }) =>
      name
        .normalize("NFC")
        .replace(/[^\p{L}\p{N}_]/gu, "_")
        .replace(/^(?!\p{L})_?/u, `${part}_`),
    );
    const [claimed, taken] = [new Set(wanted), new Set(RESERVED)];
    for (const [i, own] of wanted.entries()) {
      // A number never takes the name that a later part has by itself.
      const name = numbered(own, (other) => taken.has(other) || (other !== own && claimed.has(other)));
      taken.add(name);
      this.inModel.set(parts[i].name, name);
    }
  }

  of(name: string): string {
    return this.inModel.get(name) as string;
  }

  get all(): string[] {
    return [...this.inModel.values()];
  }

  get renamings(): Renaming[] {
    return [...this.inModel].flatMap(([from, to]) => (from === to ? [] : { part: this.part, from, to }));
  }
}
