import { inWords } from "../input/wording.js";

/** A fault that many parts may have. `wording` words one warning for them all, from their names in words. */
export interface SharedFault {
  readonly name: string;
  readonly wording: (names: string) => string;
}

/** A model's warnings. Those of parts that share a fault become one, in the place of the first. */
export class Warnings {
  readonly list: string[] = [];
  private readonly shared = new Map<SharedFault["wording"], { index: number; names: string[] }>();

  readonly warn = (message: string, fault?: SharedFault): void => {
    const earlier = fault && this.shared.get(fault.wording);
    if (earlier) {
      earlier.names.push(fault.name);
      this.list[earlier.index] = fault.wording(inWords(earlier.names));
      return;
    }
    if (fault) this.shared.set(fault.wording, { index: this.list.length, names: [fault.name] });
    this.list.push(message);
  };
}
