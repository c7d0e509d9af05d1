// How a kernel's functions are called, and where they find things in memory.
import type { Index } from "../../kernel/program.js";
import { type Bytes, get, i32, v128 } from "./encoding.js";

/**
 * Every function takes these, as byte offsets but for the last two: the passes that it may make, and the passes of idle
 * lanes that it allows for each member still running. It returns the pairs left unfinished.
 */
export const [MEMBER, END, STRIDE, UNIFORMS, TABLE, INPUTS, STATE, RECORDS, CELLS, BUDGET, PATIENCE] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];
export const PARAMETERS = 11;

/** The integer locals that follow them: the result, and the pass of a repeat. */
export const [UNFINISHED, PASS] = [PARAMETERS, PARAMETERS + 1];

/** The start of memory: the program's numbers as reals and again as integers, then vector constants. */
export class Constants {
  private readonly loads = new Map<number, Bytes>();
  private readonly firstVector: number;

  constructor(private readonly numbers: readonly number[]) {
    this.firstVector = 16 * Math.ceil((12 * numbers.length) / 16);
  }

  /** From memory, since V8 takes four instructions to build a vector literal. */
  load(value: number): Bytes {
    if (!this.loads.has(value))
      this.loads.set(value, [...i32.constant(0), ...v128.load(this.firstVector + 16 * this.loads.size)]);
    return this.loads.get(value) as Bytes;
  }

  /** Leaves an index, times `scale`, on the stack. */
  index(index: Index, scale = 1): Bytes {
    if (typeof index === "number") return i32.constant(scale * index);
    if ("stride" in index)
      return get(PASS).concat(
        i32.constant(scale * index.stride),
        i32.mul,
        i32.constant(scale * index.first),
        i32.add,
      );
    const listed = i32.load(8 * this.numbers.length + 4 * index.listedAt);
    return get(PASS).concat(i32.constant(4), i32.mul, listed, i32.constant(scale), i32.mul);
  }

  /** Leaves an address on the stack, and gives the offset from it to a cell. */
  cell(index: Index): [Bytes, number] {
    if (typeof index === "number") return [get(CELLS), 16 * index];
    // Cells with one stride then share their address, and differ only in the offset.
    const even = "stride" in index && index.stride > 0;
    return [
      [...this.index(even ? { ...index, first: 0 } : index, 16), ...get(CELLS), ...i32.add],
      even ? 16 * index.first : 0,
    ];
  }

  /** Leaves the address of this pair's entry in a column of the batch. */
  column(base: number, index: Index): Bytes {
    return this.index(index).concat(get(STRIDE), i32.mul, get(base), i32.add, get(MEMBER), i32.add);
  }

  bytes(): Uint8Array {
    const { numbers, loads, firstVector } = this;
    const buffer = new ArrayBuffer(firstVector + 16 * loads.size);
    new Float64Array(buffer, 0, numbers.length).set(numbers);
    new Int32Array(buffer, 8 * numbers.length, numbers.length).set(numbers);
    new Float64Array(buffer, firstVector).set([...loads.keys()].flatMap((value) => [value, value]));
    return new Uint8Array(buffer);
  }
}
