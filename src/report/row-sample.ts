import type { Cells } from "./columns.js";

export const ALL_KEYS = 1 << 30;

/** A random-looking number below `ALL_KEYS`. Taking every nth row would alias with a grid or a Sobol design. */
export function keyOf(index: number): number {
  let bits = (index | 0) ^ 0x1e3779b9;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 2;
}

const MOST_ROWS = 2 ** 14;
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

  /** Offers the rows from `from` up to `to`. `source` begins with the columns of `names`. */
  offer(source: readonly Cells[], from: number, to: number): void {
    const first = this.seen - from;
    for (let row = from; row < to; row++) {
      const key = keyOf(first + row);
      if (key < this.limit) this.admit(key, source, row);
    }
    this.seen = first + to;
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

  private admit(key: number, source: readonly Cells[], row: number): void {
    while (key < this.limit && this.size === this.keys.length) this.thin();
    if (key >= this.limit) return;
    const { columns, size } = this;
    for (let j = 0; j < columns.length; j++) columns[j][size] = source[j](row);
    this.keys[this.size++] = key;
  }

  private thin(): void {
    this.limit /= 2;
    const kept = this.few(this.size);
    for (let i = 0; i < kept.length; i++) this.keys[i] = this.keys[kept[i]];
    for (const column of this.columns) for (let i = 0; i < kept.length; i++) column[i] = column[kept[i]];
    this.size = kept.length;
  }
}
