// Turns repeated code back into loops, so that a long chain or rod compiles about as fast as a short one.
//
// A model's elements are built by the same code, and so give the same instructions on other registers.
// Such runs become one `repeat`. Values that enter or leave a pass go through cells of scratch memory,
// as do all variables. No operation is changed or reordered, so no result changes.

import {
  type Code,
  type Compute,
  type Index,
  type Instruction,
  instructionsIn,
  type Load,
  operandsOf,
  type Phase,
  STATUS,
  type Store,
  type Value,
} from "../program.js";
import { findRepeats } from "./repeats.js";
import { ScratchAllocator } from "./scratch-allocator.js";

type Plain = Compute | Load | Store;

/** The same instruction in each pass. */
type Column = readonly Plain[];

/** Code in which repeats have been found, but not yet joined. */
type Found =
  | Exclude<Instruction, { body: Code }>
  | { kind: "run"; columns: Column[] }
  | (Extract<Instruction, { body: Code }> & { found: Found[] });

/** Where one operand of a column comes from. */
type Source = { column: number } | { shared: Value } | { constants: number[] } | { cells: number[] };

const isPlain = (instruction: Instruction): instruction is Plain =>
  instruction.kind === "compute" || instruction.kind === "load" || instruction.kind === "store";

const isStatus = (instruction: Plain): boolean =>
  instruction.kind !== "compute" &&
  instruction.index === STATUS &&
  (instruction.kind === "load" ? instruction.from : instruction.to) === "variable";

const sameValue = (a: Value, b: Value): boolean =>
  typeof a === "number" || typeof b === "number" ? a === b : a.constant === b.constant;

/** Appends what the loops look up to `numbers`. */
export const roll = (phase: Phase, numbers: number[]): Phase => new Roller(phase, numbers).phase();

class Roller {
  private readonly scratch: ScratchAllocator;
  private readonly names = new Map<string, number>();
  /** For each register, the number of the operation that computes it; 0 if it is read. */
  private readonly producers: Uint8Array;
  /** Registers that a run defines, which are out of reach outside their pass. */
  private readonly inRuns: Uint8Array;
  private readonly sources = new Map<Column, Source[]>();
  private readonly listed = new Map<string, number>();
  private nextRegister = 0;

  constructor(
    private readonly original: Phase,
    private readonly numbers: number[],
  ) {
    this.scratch = new ScratchAllocator(original);
    for (const instruction of instructionsIn(original.code)) {
      if ("into" in instruction) this.nextRegister = Math.max(this.nextRegister, instruction.into + 1);
    }
    this.producers = new Uint8Array(this.nextRegister);
    this.inRuns = new Uint8Array(this.nextRegister);
  }

  phase(): Phase {
    const found = this.find(this.original.code);
    const escaping = new Set<number>();
    this.trace(found, escaping);
    // Cells are dealt out in the order of the code, so that most indices move evenly.
    for (const register of [...escaping].sort((a, b) => a - b)) this.scratch.settle(register);
    const code = this.emit(found, new Map());
    return { code, variables: STATUS + 1, cells: this.scratch.cells, unrolled: this.original };
  }

  private find(code: Code): Found[] {
    const kept: Instruction[] = [];
    for (const instruction of code) {
      if ("into" in instruction) {
        this.producers[instruction.into] = instruction.kind === "compute" ? this.numberOf(instruction.op) : 0;
        if (this.scratch.aliases.has(instruction.into)) continue;
      }
      kept.push(
        "body" in instruction
          ? Object.assign({ found: this.find(instruction.body) }, instruction)
          : instruction,
      );
    }
    const tokens = new Int32Array(kept.length);
    for (let i = 0; i < kept.length; i++) tokens[i] = this.tokenOf(kept[i]) ?? -1 - i;
    const repeats = findRepeats(tokens);
    const found: Found[] = [];
    let next = 0;
    const copyUpTo = (end: number): void => {
      while (next < end) found.push(kept[next++] as Found);
    };
    for (const { start, period, count } of repeats) {
      copyUpTo(start);
      const columns = Array.from({ length: period }, (_, j) =>
        Array.from({ length: count }, (_, k) => kept[start + k * period + j] as Plain),
      );
      found.push({ kind: "run", columns });
      next += period * count;
    }
    copyUpTo(kept.length);
    return found;
  }

  /** Instructions with one token can share a place in a loop. What feeds them counts, to tell more of them apart. */
  private tokenOf(instruction: Instruction): number | undefined {
    if (
      !isPlain(instruction) ||
      isStatus(instruction) ||
      (instruction.kind === "load" && instruction.from === "uniform")
    )
      return undefined;
    const name =
      instruction.kind === "compute"
        ? instruction.op
        : instruction.kind === "load"
          ? `<${instruction.from}`
          : `>${instruction.to}${instruction.masked}`;
    // Six bits each for the name and up to three operands, of which a constant is 1.
    let token = this.numberOf(name);
    for (const value of operandsOf(instruction))
      token = (token << 6) | (typeof value === "number" ? this.producers[value] : 1);
    return token;
  }

  private numberOf(name: string): number {
    if (!this.names.has(name)) this.names.set(name, this.names.size + 2);
    return this.names.get(name) as number;
  }

  /** Finds each operand's source, and the registers that must go through memory. */
  private trace(code: readonly Found[], escaping: Set<number>): void {
    const reach = (value: Value): void => {
      if (typeof value === "number" && this.inRuns[value]) escaping.add(value);
    };
    for (const item of code) {
      if ("found" in item) this.trace(item.found, escaping);
      if (item.kind !== "run") {
        operandsOf(item).forEach(reach);
        continue;
      }
      const columnOf = new Map<Value, number>();
      for (const [j, column] of item.columns.entries()) {
        const sources = operandsOf(column[0]).map((first, slot): Source => {
          const values = column.map((instruction) => operandsOf(instruction)[slot]);
          const inner = columnOf.get(first);
          if (
            inner !== undefined &&
            values.every((value, k) => value === (item.columns[inner][k] as Compute).into)
          )
            return { column: inner };
          if (inner === undefined && values.every((value) => sameValue(value, first))) {
            reach(first);
            return { shared: first };
          }
          if (typeof first !== "number")
            return { constants: values.map((value) => (value as { constant: number }).constant) };
          for (const value of values) escaping.add(value as number);
          return { cells: values as number[] };
        });
        this.sources.set(column, sources);
        if ("into" in column[0]) columnOf.set(column[0].into, j);
      }
      for (const column of item.columns)
        for (const instruction of column) if ("into" in instruction) this.inRuns[instruction.into] = 1;
    }
  }

  /** `loaded` gives the registers that hold, in this block, values that are kept in memory. */
  private emit(
    found: readonly Found[],
    loaded: Map<number, number>,
    last: readonly Value[] = [],
    lastOut: Value[] = [],
  ): Code {
    const code: Instruction[] = [];
    const own: number[] = [];
    const inMemory = (value: Value): value is number =>
      typeof value === "number" && (this.inRuns[value] === 1 || this.scratch.aliases.has(value));
    const operand = (value: Value): Value => {
      if (!inMemory(value)) return value;
      if (!loaded.has(value)) {
        own.push(value);
        loaded.set(
          value,
          this.load(code, "cell", this.scratch.of(value) as number, this.scratch.isTruth(value)),
        );
      }
      return loaded.get(value) as number;
    };
    for (const item of found) {
      if (item.kind === "run") {
        code.push(this.join(item.columns, operand));
      } else if (item.kind === "loop") {
        const args: Value[] = [];
        code.push({
          kind: "loop",
          limit: item.limit,
          body: this.emit(item.found, loaded, item.args, args),
          args,
        });
      } else if ("found" in item) {
        const args = operandsOf(item).map(operand);
        const body = this.emit(item.found, loaded);
        code.push(item.kind === "when" ? { kind: "when", args, body } : { kind: "slice", body });
      } else if (item.kind === "compute" && !item.args.some(inMemory)) {
        code.push(item);
        if (this.scratch.of(item.into) !== undefined) this.keep(code, [item.into]);
      } else {
        const args = operandsOf(item).map(operand);
        code.push(item.kind === "lookup" ? { ...item, args } : this.rewritten([item], args));
        if ("into" in item) this.keep(code, [item.into]);
      }
    }
    lastOut.push(...last.map(operand));
    for (const register of own) loaded.delete(register);
    return code;
  }

  private join(columns: readonly Column[], operand: (value: Value) => Value): Instruction {
    const body: Instruction[] = [];
    const loaded = new Map<string, number>();
    const operandFrom = (source: Source): Value => {
      if ("column" in source) return (columns[source.column][0] as Compute).into;
      if ("shared" in source) return operand(source.shared);
      if ("constants" in source)
        return this.load(body, "number", { first: this.list(source.constants), stride: 1 });
      const key = source.cells.join();
      const index = (): Index =>
        this.indexOf(source.cells.map((register) => this.scratch.of(register) as number));
      if (!loaded.has(key))
        loaded.set(key, this.load(body, "cell", index(), this.scratch.isTruth(source.cells[0])));
      return loaded.get(key) as number;
    };
    for (const column of columns) {
      body.push(this.rewritten(column, (this.sources.get(column) as Source[]).map(operandFrom)));
      if ("into" in column[0])
        this.keep(
          body,
          column.map((instruction) => (instruction as Compute).into),
        );
    }
    return { kind: "repeat", limit: columns[0].length, body };
  }

  /** One instruction for a whole column, with variables moved to their cells. */
  private rewritten(column: Column, args: readonly Value[]): Plain {
    const [first] = column;
    if (first.kind === "compute") return { kind: "compute", op: first.op, args, into: first.into };
    const index = this.indexOf(column.map((instruction) => (instruction as Load).index as number));
    const moved = <Area>(area: Area): Area | "cell" =>
      area === "variable" && !isStatus(first) ? "cell" : area;
    return first.kind === "load"
      ? { ...first, index, from: moved(first.from) }
      : { ...first, index, args, to: moved(first.to) };
  }

  /** Stores the registers that a column defines, if any is read from memory. The others go to the status's unused cell. */
  private keep(code: Instruction[], registers: readonly number[]): void {
    const cells = registers.map((register) => this.scratch.of(register));
    if (cells.every((cell) => cell === undefined)) return;
    const index = this.indexOf(cells.map((cell) => cell ?? STATUS));
    code.push({
      kind: "store",
      to: "cell",
      index,
      args: [registers[0]],
      masked: false,
      truth: this.scratch.isTruth(registers[0]),
    });
  }

  private load(code: Instruction[], from: "cell" | "number", index: Index, truth = false): number {
    code.push({ kind: "load", into: this.nextRegister, from, index, truth });
    return this.nextRegister++;
  }

  private indexOf(places: readonly number[]): Index {
    const [first, second = first] = places;
    if (places.some((place, k) => place !== first + k * (second - first)))
      return { listedAt: this.list(places) };
    return second === first ? first : { first, stride: second - first };
  }

  private list(values: readonly number[]): number {
    const key = values.join();
    if (!this.listed.has(key)) {
      this.listed.set(key, this.numbers.length);
      for (const value of values) this.numbers.push(value);
    }
    return this.listed.get(key) as number;
  }
}
