import type { DesignInput } from "./members.js";

/** Blocks are numbered with 32 bits. */
const MOST_BLOCKS = 2 ** 32;

/** Checks a design whose members come in `blocks` groups, each of which moves every parameter. */
export function checkBlocks(type: string, blocks: number, { varied, place }: DesignInput): void {
  if (varied.length === 0) {
    throw place
      .at("design", "type")
      .error(`A ${type} design ranks varied parameters, and there are none.`, 'List them under "vary".');
  }
  if (blocks < 2 || blocks > MOST_BLOCKS) {
    throw place
      .at("design", "size")
      .error(
        `A ${type} design needs a size from 2 to ${MOST_BLOCKS}, not ${blocks}.`,
        `${blocks < 2 ? "Raise" : "Lower"} the size.`,
      );
  }
}
