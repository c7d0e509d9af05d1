// Prints a program as WebAssembly SIMD, two members to a vector. A branch or loop runs while either
// lane wants it, under a mask that keeps the other lane's variables as they were.
import { F64 } from "../../kernel/precision.js";
import {
  type Code,
  type Instruction,
  instructionsIn,
  operandsOf,
  type Phase,
  type Primitive,
  type Program,
  type Slot,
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

/** Every function takes these, as byte offsets but for the budget. It returns the pairs left unfinished. */
const [MEMBER, END, STRIDE, UNIFORMS, TABLE, INPUTS, STATE, RECORDS, BUDGET] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const PARAMETERS = 9;
const UNFINISHED = PARAMETERS;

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

/** Constants are loaded from memory: V8 takes four instructions to build a vector literal. */
class ConstantPool {
  private readonly offsets = new Map<number, number>();

  load(value: number): Bytes {
    if (!this.offsets.has(value)) this.offsets.set(value, 16 * this.offsets.size);
    return [...i32.constant(0), ...v128.load(this.offsets.get(value))];
  }

  bytes(): Uint8Array {
    return new Uint8Array(
      Float64Array.from([...this.offsets.keys()].flatMap((value) => [value, value])).buffer,
    );
  }
}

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
    private readonly pool: ConstantPool,
  ) {
    const loops = instructionsIn(phase.body).filter(({ kind }) => kind === "loop").length;
    this.firstVector = UNFINISHED + 2 + loops;
    this.vectors = phase.variables;
  }

  print(name: string, status?: Slot): WasmFunction {
    const { phase } = this;
    this.emit(control.loop);
    if (status) {
      this.slice(status);
    } else {
      // Locals outlive a pair of members, and variables start at zero.
      for (let i = 0; i < phase.variables; i++) this.emit(this.pool.load(0), set(this.variable(i)));
      this.framed(() => this.block(phase.body, undefined));
    }
    this.emit(get(MEMBER), i32.constant(16), i32.add, tee(MEMBER), get(END), i32.ltUnsigned);
    this.emit(control.repeatIf, control.end, get(UNFINISHED));
    return { name, integers: this.firstVector - PARAMETERS, vectors: this.vectors, code: this.code };
  }

  private slice(status: Slot): void {
    const [running, counter] = [this.allocate(), this.counter()];
    const isRunning = [...this.pool.load(0), ...f64x2.eq, ...tee(running), ...v128.anyTrue];
    this.emit(this.address(STATE, status.column), v128.load(), isRunning, control.if);
    this.framed(() => {
      this.emit(get(BUDGET), set(counter), control.loop);
      this.block(this.phase.body, running);
      this.emit(get(this.variable(status.variable)), isRunning, this.countDown(counter), i32.and);
      this.emit(control.repeatIf, control.end);
    });
    this.emit(get(UNFINISHED), get(running), v128.anyTrue, i32.add, set(UNFINISHED), control.end);
  }

  private framed(body: () => void): void {
    for (const { variable, column } of this.phase.loads) {
      this.emit(this.address(STATE, column), v128.load(), set(this.variable(variable)));
    }
    for (const instruction of this.phase.hoisted) this.instruction(instruction, undefined);
    body();
    for (const { variable, column } of this.phase.stores) {
      this.emit(this.address(STATE, column), get(this.variable(variable)), v128.store);
    }
  }

  /** A local is reused after its register's last use, since V8 limits their number. */
  private block(code: Code, mask: number | undefined, keep?: Value): void {
    const lastUse = new Map<Value, number>();
    for (const [i, instruction] of code.entries()) {
      if ("into" in instruction) lastUse.set(instruction.into, i);
      for (const used of instructionsIn([instruction]).flatMap(operandsOf)) {
        if (lastUse.has(used)) lastUse.set(used, i);
      }
    }
    const dying = code.map((): number[] => []);
    for (const [register, i] of lastUse) if (register !== keep) dying[i].push(register as number);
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
      case "input":
        this.emit(this.address(INPUTS, instruction.index), v128.load());
        break;
      case "uniform":
        this.emit(get(UNIFORMS), v128.loadSplat(8 * instruction.index));
        break;
      case "read":
        this.emit(get(this.variable(instruction.variable)));
        break;
      case "lookup":
        this.lookup(instruction.index, mask);
        break;
      case "assign": {
        const target = this.variable(instruction.variable);
        this.emit(this.value(instruction.value));
        if (mask !== undefined && !instruction.scratch) this.emit(get(target), get(mask), v128.bitselect);
        this.emit(set(target));
        break;
      }
      case "record":
        for (const lane of [0, 1]) this.record(instruction.row, instruction.values, lane, mask);
        break;
      case "when": {
        const inner = this.allocate();
        this.emit(this.masked(instruction.condition, mask), tee(inner), v128.anyTrue, control.if);
        this.block(instruction.body, inner);
        this.emit(control.end);
        this.free.push(inner);
        break;
      }
      case "loop":
        this.loop(instruction.limit, instruction.body, instruction.again, mask);
    }
    if ("into" in instruction) {
      this.locals.set(instruction.into, this.allocate());
      this.emit(set(this.locals.get(instruction.into) as number));
    }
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

  private record(row: Value, values: readonly Value[], lane: number, mask: number | undefined): void {
    this.emit(this.masked({ constant: 1, truth: true }, mask), i64x2.lane(lane), i32.wrapI64, control.if);
    for (const [column, value] of values.entries()) {
      this.emit(this.value(row), f64x2.lane(lane), i32.truncateF64, i32.constant(this.recordWidth), i32.mul);
      this.emit(get(STRIDE), i32.mul, this.address(RECORDS, column), i32.add);
      this.emit(this.value(value), f64x2.lane(lane), f64.store(8 * lane));
    }
    this.emit(control.end);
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

  private address(base: number, column: number): Bytes {
    return [get(STRIDE), i32.constant(column), i32.mul, get(base), i32.add, get(MEMBER), i32.add].flat();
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
    return UNFINISHED + 1 + this.counters++;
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
  const pool = new ConstantPool();
  const printer = (phase: Phase): FunctionPrinter => new FunctionPrinter(phase, program.recordWidth, pool);
  const functions = [
    printer(program.begin).print("begin"),
    printer(program.advance).print("advance", program.advance.status),
    printer(program.finish).print("finish"),
  ];
  const data = pool.bytes();
  return { bytes: encodeModule(PARAMETERS, functions, data), heap: data.length };
}
