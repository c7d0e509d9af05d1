// The little of the WebAssembly binary format that kernels and sampling need. Writing bytes takes no more code
// than writing text would, and saves loading an assembler on every run.

export type Bytes = readonly number[];

export function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [0x80 | (value & 0x7f), ...signed(value >> 7)];
}

const simd = (opcode: number): Bytes => [0xfd, ...unsigned(opcode)];

/** Most of a kernel is these, on few locals, so each is encoded once. */
function indexed(opcode: number): (index: number) => Bytes {
  const encoded: Bytes[] = [];
  return (index) => (encoded[index] ??= [opcode, ...unsigned(index)]);
}

export const [call, get, set, tee] = [0x10, 0x20, 0x21, 0x22].map(indexed);

export const control = {
  loop: [0x03, 0x40],
  if: [0x04, 0x40],
  repeatIf: [0x0d, 0],
  end: [0x0b],
  drop: [0x1a],
} as const;

export const i32 = {
  constant: (value: number): Bytes => [0x41, ...signed(value)],
  load: (offset: number): Bytes => [0x28, 2, ...unsigned(offset)],
  add: [0x6a],
  sub: [0x6b],
  mul: [0x6c],
  and: [0x71],
  ne: [0x47],
  ltUnsigned: [0x49],
  wrapI64: [0xa7],
  truncateF64: [0xfc, 3],
} as const;

export const f64 = {
  load: [0x2b, 3, 0],
  store: (offset: number): Bytes => [0x39, 3, ...unsigned(offset)],
} as const;

export const v128 = {
  load: (offset = 0): Bytes => [0xfd, 0, 4, ...unsigned(offset)],
  loadSplat: [...simd(10), 3, 0],
  store: (offset = 0): Bytes => [0xfd, 11, 4, ...unsigned(offset)],
  /** Bytes of the two operands, by their places from 0 to 31. */
  shuffle: (places: readonly number[]): Bytes => [...simd(13), ...places],
  not: simd(77),
  xor: simd(81),
  and: simd(78),
  or: simd(80),
  bitselect: simd(82),
  anyTrue: simd(83),
} as const;

export const i8x16 = { swizzle: simd(14), minUnsigned: simd(119) } as const;

export const i32x4 = { add: simd(174), mul: simd(181), shiftLeft: simd(171), shiftRight: simd(173) } as const;

export const i64x2 = {
  lane: (lane: number): Bytes => [...simd(29), lane],
  shiftLeft: simd(203),
  shiftRight: simd(205),
} as const;

export const f64x2 = {
  splat: simd(20),
  lane: (lane: number): Bytes => [...simd(33), lane],
  replaceLane: (lane: number): Bytes => [...simd(34), lane],
  eq: simd(71),
  lt: simd(73),
  le: simd(75),
  floor: simd(117),
  nearest: simd(148),
  abs: simd(236),
  neg: simd(237),
  sqrt: simd(239),
  add: simd(240),
  sub: simd(241),
  mul: simd(242),
  div: simd(243),
  pmin: simd(246),
  pmax: simd(247),
  relaxedMadd: simd(263),
  relaxedNmadd: simd(264),
} as const;

/** A function from i32 parameters to one i32. Its locals are the parameters, the integers, then the vectors. */
export interface WasmFunction {
  /** Absent if it is not exported. */
  readonly name?: string;
  readonly integers: number;
  readonly vectors: number;
  readonly code: ArrayLike<number>;
}

const [I32, V128] = [0x7f, 0x7b];
type Part = ArrayLike<number>;

function joined(...parts: Part[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

const sized = (bytes: Part): Part => joined(unsigned(bytes.length), bytes);
const section = (id: number, items: readonly Part[]): Part =>
  joined([id], sized(joined(unsigned(items.length), ...items)));
const name = (text: string): Part => sized(new TextEncoder().encode(text));

/** A module that exports its functions and a memory, which starts with `data`. */
export function encodeModule(
  parameters: number,
  functions: readonly WasmFunction[],
  data: Uint8Array,
): Uint8Array<ArrayBuffer> {
  const signature = joined([0x60], sized(Array(parameters).fill(I32)), [1, I32]);
  const body = ({ integers, vectors, code }: WasmFunction): Part =>
    sized(joined([2, ...unsigned(integers), I32, ...unsigned(vectors), V128], code, control.end));
  return joined(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, [signature]),
    section(3, Array(functions.length).fill([0])),
    section(5, [[0, ...unsigned(1 + (data.length >> 16))]]),
    section(7, [
      joined(name("memory"), [2, 0]),
      ...functions.flatMap((one, i) => (one.name ? [joined(name(one.name), [0], unsigned(i))] : [])),
    ]),
    section(10, functions.map(body)),
    section(11, [joined([0], i32.constant(0), control.end, sized(data))]),
  );
}
