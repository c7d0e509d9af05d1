// Prints a program as WebAssembly SIMD, two members to a vector. A branch or loop runs while either
// lane wants it, under a mask that keeps the other lane's variables as they were.

import { lastUses } from "../../kernel/passes/lifetimes.js";
import { F64 } from "../../kernel/precision.js";
import {
  type Code,
  type Index,
  type Instruction,
  instructionsIn,
  type Phase,
  type Primitive,
  type Program,
  type Readable,
  STATUS,
  type Store,
  type Value,
} from "../../kernel/program.js";
import {
  type Bytes,
  control,
  encodeModule,
  f64,
  f64x2,
  get,
  i32,
  i64x2,
  set,
  tee,
  v128,
  type WasmFunction,
} from "./encoding.js";
import {
  BUDGET,
  Constants,
  END,
  INPUTS,
  MEMBER,
  PARAMETERS,
  PASS,
  PATIENCE,
  RECORDS,
  STATE,
  STRIDE,
  TABLE,
  UNFINISHED,
  UNIFORMS,
} from "./layout.js";

/** Adding this to a small integer leaves it, biased as an exponent, in the low bits. */
const EXPONENT_SHIFT = 2 ** 52 + 1023;

const DIRECT: Partial<Record<Primitive, Bytes>> = {
  add: f64x2.add,
  sub: f64x2.sub,
  mul: f64x2.mul,
  div: f64x2.div,
  fma: f64x2.relaxedMadd,
  fnma: f64x2.relaxedNmadd,
  neg: f64x2.neg,
  abs: f64x2.abs,
  sqrt: f64x2.sqrt,
  lt: f64x2.lt,
  le: f64x2.le,
  eq: f64x2.eq,
  floor: f64x2.floor,
  round: f64x2.nearest,
  and: v128.and,
  or: v128.or,
  not: v128.not,
  opaque: [],
};

class FunctionPrinter {
  private readonly code: number[] = [];
  private readonly locals = new Map<number, number>();
  private readonly free: number[] = [];
  private readonly firstVector: number;
  private vectors: number;
  private counters = 0;

  constructor(
    private readonly phase: Phase,
    private readonly recordWidth: number,
    private readonly pool: Constants,
  ) {
    const loops = instructionsIn(phase.code).filter(({ kind }) => kind === "loop" || kind === "slice").length;
    // A slice has two counters.
    this.firstVector = PASS + 2 + loops;
    this.vectors = phase.variables;
  }

  /** With a status column, pairs that have finished are passed over. */
  print(name: string, statusColumn?: number): WasmFunction {
    const { pool } = this;
    this.emit(control.loop);
    if (statusColumn !== undefined)
      this.emit(
        pool.column(STATE, statusColumn),
        v128.load(),
        pool.load(0),
        f64x2.eq,
        v128.anyTrue,
        control.if,
      );
    this.block(this.phase.code, undefined);
    if (statusColumn !== undefined) this.emit(control.end);
    this.emit(get(MEMBER), i32.constant(16), i32.add, tee(MEMBER), get(END), i32.ltUnsigned);
    this.emit(control.repeatIf, control.end, get(UNFINISHED));
    return { name, integers: this.firstVector - PARAMETERS, vectors: this.vectors, code: this.code };
  }

  private slice(body: Code): void {
    const [running, counter, patience] = [this.allocate(), this.counter(), this.counter()];
    const isRunning = [get(this.variable(STATUS)), this.pool.load(0), f64x2.eq].flat();
    this.emit(isRunning, set(running), get(BUDGET), set(counter), get(PATIENCE), set(patience), control.loop);
    this.block(body, running);
    this.emit(isRunning, tee(running), v128.anyTrue, this.countDown(counter), i32.and);
    // Each pass that leaves a lane idle takes one from the patience.
    this.emit(
      get(patience),
      get(running),
      v128.not,
      v128.anyTrue,
      i32.sub,
      tee(patience),
      i32.constant(0),
      i32.ne,
      i32.and,
    );
    this.emit(control.repeatIf, control.end);
    this.emit(get(UNFINISHED), get(running), v128.anyTrue, i32.add, set(UNFINISHED));
  }

  /** A local is reused after its register's last use, since V8 limits their number. */
  private block(code: Code, mask: number | undefined, keep?: Value): void {
    const dying = lastUses(code, keep === undefined ? [] : [keep]);
    for (const [i, instruction] of code.entries()) {
      this.instruction(instruction, mask);
      for (const register of dying[i]) this.free.push(this.locals.get(register) as number);
    }
  }

  private instruction(instruction: Instruction, mask: number | undefined): void {
    switch (instruction.kind) {
      case "compute":
        this.emit(...this.compute(instruction.op, instruction.args));
        break;
      case "load":
        this.emit(...this.load(instruction.from, instruction.index));
        break;
      case "store":
        this.store(instruction, instruction.masked ? mask : undefined);
        break;
      case "lookup":
        this.lookup(instruction.args[0], mask);
        break;
      case "slice":
        this.slice(instruction.body);
        break;
      case "repeat":
        this.emit(i32.constant(0), set(PASS), control.loop);
        this.block(instruction.body, mask);
        this.emit(
          get(PASS),
          i32.constant(1),
          i32.add,
          tee(PASS),
          i32.constant(instruction.limit),
          i32.ltUnsigned,
        );
        this.emit(control.repeatIf, control.end);
        break;
      case "when": {
        const inner = this.allocate();
        this.emit(this.masked(instruction.args[0], mask), tee(inner), v128.anyTrue, control.if);
        this.block(instruction.body, inner);
        this.emit(control.end);
        this.free.push(inner);
        break;
      }
      case "loop":
        this.loop(instruction.limit, instruction.body, instruction.args.at(0), mask);
    }
    if ("into" in instruction) {
      this.locals.set(instruction.into, this.allocate());
      this.emit(set(this.locals.get(instruction.into) as number));
    }
  }

  private load(area: Readable, index: Index): Bytes[] {
    const { pool } = this;
    if (area === "variable") return [get(this.variable(Number(index)))];
    if (area === "number") return [pool.index(index, 8), v128.loadSplat];
    if (area === "uniform") return [pool.index(index, 8), get(UNIFORMS), i32.add, v128.loadSplat];
    const [address, offset] =
      area === "cell" ? pool.cell(index) : [pool.column(area === "input" ? INPUTS : STATE, index), 0];
    return [address, v128.load(offset)];
  }

  private store({ to, index, args: [value, row] }: Store, mask: number | undefined): void {
    if (to === "record") {
      for (const lane of [0, 1]) this.record(row, index, value, lane, mask);
      return;
    }
    const merged = [
      this.value(value),
      ...(mask === undefined ? [] : [...this.load(to, index), get(mask), v128.bitselect]),
    ];
    if (to === "variable") {
      this.emit(...merged, set(this.variable(Number(index))));
      return;
    }
    const [address, offset] = to === "cell" ? this.pool.cell(index) : [this.pool.column(STATE, index), 0];
    this.emit(address, ...merged, v128.store(offset));
  }

  private compute(op: Primitive, args: readonly Value[]): Bytes[] {
    const [a, b, c] = args.map((arg) => this.value(arg));
    const { pool } = this;
    switch (op) {
      case "select":
        return [b, c, a, v128.bitselect];
      case "min":
      case "max":
        // These give their first operand if either is NaN, and a constant always comes as `a`.
        return [b, a, op === "min" ? f64x2.pmin : f64x2.pmax];
      case "finite":
        return [a, f64x2.abs, pool.load(F64.huge), f64x2.lt];
      case "exp2":
        return [a, pool.load(EXPONENT_SHIFT), f64x2.add, i32.constant(52), i64x2.shiftLeft];
      case "exponent": {
        const biased = [a, f64x2.abs, i32.constant(52), i64x2.shiftRight, pool.load(2 ** 52), v128.or];
        return [...biased, pool.load(EXPONENT_SHIFT), f64x2.sub];
      }
      default:
        return [a, b ?? [], c ?? [], DIRECT[op] as Bytes];
    }
  }

  private loop(limit: number, body: Code, again: Value | undefined, mask: number | undefined): void {
    const counter = this.counter();
    const inner = again === undefined ? mask : this.allocate();
    if (again !== undefined) this.emit(this.masked({ constant: 1, truth: true }, mask), set(inner as number));
    this.emit(i32.constant(limit), set(counter), control.loop);
    this.block(body, inner, again);
    this.emit(this.countDown(counter));
    if (again !== undefined)
      this.emit(this.masked(again, inner), tee(inner as number), v128.anyTrue, i32.and);
    this.emit(control.repeatIf, control.end);
  }

  private lookup(index: Value, mask: number | undefined): void {
    // An idle lane may hold any index; the mask makes it zero.
    for (const lane of [0, 1]) {
      this.emit(this.masked(index, mask), f64x2.lane(lane), i32.truncateF64, i32.constant(8), i32.mul);
      this.emit(get(TABLE), i32.add, f64.load, lane === 0 ? f64x2.splat : f64x2.replaceLane(1));
    }
  }

  private record(row: Value, column: Index, value: Value, lane: number, mask: number | undefined): void {
    this.emit(this.masked({ constant: 1, truth: true }, mask), i64x2.lane(lane), i32.wrapI64, control.if);
    this.emit(this.value(row), f64x2.lane(lane), i32.truncateF64, i32.constant(this.recordWidth), i32.mul);
    this.emit(get(STRIDE), i32.mul, this.pool.column(RECORDS, column), i32.add);
    this.emit(this.value(value), f64x2.lane(lane), f64.store(8 * lane), control.end);
  }

  private value(value: Value): Bytes {
    if (typeof value === "number") return get(this.locals.get(value) as number);
    return value.truth
      ? [...this.pool.load(0), ...(value.constant ? v128.not : [])]
      : this.pool.load(value.constant);
  }

  private masked(value: Value, mask: number | undefined): Bytes {
    return mask === undefined ? this.value(value) : [...this.value(value), ...get(mask), ...v128.and];
  }

  /** Takes one from the counter, and leaves whether it is still above zero. */
  private countDown(counter: number): Bytes {
    return [get(counter), i32.constant(1), i32.sub, tee(counter), i32.constant(0), i32.ne].flat();
  }

  private variable(index: number): number {
    return this.firstVector + index;
  }

  private allocate(): number {
    return this.free.pop() ?? this.firstVector + this.vectors++;
  }

  private counter(): number {
    return PASS + 1 + this.counters++;
  }

  private emit(...parts: Bytes[]): void {
    for (const part of parts) this.code.push(...part);
  }
}

export interface PrintedModule {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The first byte of memory after the constants. */
  readonly heap: number;
}

export function printWasm(program: Program): PrintedModule {
  const pool = new Constants(program.numbers);
  const printer = (phase: Phase): FunctionPrinter => new FunctionPrinter(phase, program.recordWidth, pool);
  const functions = [
    printer(program.begin).print("begin"),
    printer(program.advance).print("advance", program.statusColumn),
    printer(program.finish).print("finish"),
  ];
  const data = pool.bytes();
  return { bytes: encodeModule(PARAMETERS, functions, data), heap: data.length };
}
