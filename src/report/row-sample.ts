import type { Cells } from "./columns.js";

export const ALL_KEYS = 2 ** 31;

/** A random-looking number below `ALL_KEYS`. Taking every nth row would alias with a grid or a Sobol design. */
export function keyOf(index: number): number {
  let bits = (index + 0x9e3779b9) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 1;
}

const MOST_ROWS = 2 ** 15;
const MOST_CELLS = 2 ** 21;

/** A uniform sample of bounded size: the rows whose key is under a limit, which halves when they are too many. */
export class RowSample {
  /** Rows offered, and rows held. */
  seen = 0;
  size = 0;
  private limit = ALL_KEYS;
  private readonly keys: Uint32Array;
  private readonly columns: Float64Array[];

  constructor(readonly names: readonly string[]) {
    const capacity = Math.max(256, Math.min(MOST_ROWS, Math.floor(MOST_CELLS / names.length)));
    this.keys = new Uint32Array(capacity);
    this.columns = names.map(() => new Float64Array(capacity));
  }

  /** `source` is in the order of `names`. */
  offer(source: readonly Cells[], row: number): void {
    const key = keyOf(this.seen++);
    while (key < this.limit && this.size === this.keys.length) this.thin();
    if (key >= this.limit) return;
    for (let j = 0; j < source.length; j++) this.columns[j][this.size] = source[j](row);
    this.keys[this.size++] = key;
  }

  column(name: string): Float64Array {
    return this.columns[this.names.indexOf(name)].subarray(0, this.size);
  }

  /** The positions of about `count` rows, themselves a uniform sample; all of them if there are no more. */
  few(count: number): number[] {
    const limit = (this.limit * count) / this.size;
    const rows: number[] = [];
    for (let i = 0; i < this.size; i++) if (this.keys[i] < limit) rows.push(i);
    return rows;
  }

  private thin(): void {
    this.limit /= 2;
    const kept = this.few(this.size);
    for (const column of [this.keys, ...this.columns]) {
      for (let i = 0; i < kept.length; i++) column[i] = column[kept[i]];
    }
    this.size = kept.length;
  }
}
