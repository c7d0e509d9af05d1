// Prints a program as WebAssembly SIMD, two members to a vector. A branch or loop runs while either
// lane wants it, under a mask that keeps the other lane's variables as they were.

import { lastUses } from "../../kernel/passes/lifetimes.js";
import { type FunctionLengths, Pieces } from "../../kernel/passes/pieces.js";
import { F64 } from "../../kernel/precision.js";
import {
  type Code,
  type Index,
  type Instruction,
  instructionsIn,
  PHASES,
  type Primitive,
  type Program,
  type Readable,
  STATUS,
  type Store,
  type Value,
} from "../../kernel/program.js";
import {
  type Bytes,
  call,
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

/** An instruction takes at most one local and 200 bytes, so V8 accepts a whole phase of this length. */
const FUNCTION_LENGTHS: FunctionLengths = { whole: 32_000, piece: 4000 };

const NOTHING: Bytes = [];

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
  opaque: NOTHING,
};

/** What the functions of a module share. */
interface Module {
  readonly recordWidth: number;
  readonly pool: Constants;
  readonly functions: WasmFunction[];
}

class FunctionPrinter {
  private readonly code: number[] = [];
  private readonly locals = new Map<number, number>();
  private readonly free: number[] = [];
  private readonly pool: Constants;
  private readonly firstVector: number;
  private counters = 0;

  /** The first `vectors` locals are the variables. With `pieces`, those are in cells. */
  constructor(
    private readonly module: Module,
    private readonly body: Code,
    private vectors: number,
    private readonly pieces?: Pieces,
    private readonly isPiece = false,
  ) {
    this.pool = module.pool;
    const loops = instructionsIn(body).filter(({ kind }) => kind === "loop" || kind === "slice").length;
    // A slice has two counters.
    this.firstVector = PASS + 2 + loops;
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
    this.block(this.body, undefined);
    if (statusColumn !== undefined) this.emit(control.end);
    this.emit(get(MEMBER), i32.constant(16), i32.add, tee(MEMBER), get(END), i32.ltUnsigned);
    this.emit(control.repeatIf, control.end, get(UNFINISHED));
    return { name, ...this.printed() };
  }

  private printed(): WasmFunction {
    return {
      integers: this.firstVector - PARAMETERS,
      vectors: this.vectors,
      code: new Uint8Array(this.code),
    };
  }

  /** A piece works on one pair, so the pass of a repeat around it comes in place of `END`. */
  private callPiece(piece: Code, pieces: Pieces, mask: number | undefined): void {
    const callee = new FunctionPrinter(this.module, piece, 0, pieces, true);
    const inner = mask === undefined ? undefined : callee.allocate();
    if (mask !== undefined) {
      this.storeCell(pieces.maskCell, get(mask));
      callee.emit(...this.load("cell", pieces.maskCell), set(inner as number));
    }
    callee.emit(get(END), set(PASS));
    callee.block(piece, inner);
    callee.emit(get(UNFINISHED));
    for (let i = 0; i < PARAMETERS; i++) this.emit(get(i === END ? PASS : i));
    this.emit(call(this.module.functions.push(callee.printed()) - 1), control.drop);
  }

  private slice(body: Code): void {
    const [running, counter, patience] = [this.allocate(), this.counter(), this.counter()];
    const isRunning = [...this.load("variable", STATUS), this.pool.load(0), f64x2.eq].flat();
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
    if (this.pieces && !this.isPiece) {
      for (const part of this.pieces.partsOf(code)) {
        if ("piece" in part) this.callPiece(part.piece, this.pieces, mask);
        else this.instruction(part.frame, mask);
      }
      return;
    }
    const dying = lastUses(code, keep === undefined ? [] : [keep]);
    for (let i = 0; i < code.length; i++) {
      this.instruction(code[i], mask);
      const registers = dying[i];
      if (registers) for (const register of registers) this.free.push(this.locals.get(register) as number);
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
      const [local, cell] = [this.allocate(), this.pieces?.registerCell(instruction.into)];
      this.locals.set(instruction.into, local);
      this.emit(set(local));
      if (cell !== undefined) this.storeCell(cell, get(local));
    }
  }

  private load(area: Readable, index: Index): Bytes[] {
    const { pool, pieces } = this;
    if (area === "variable")
      return pieces
        ? this.load("cell", pieces.variableCell(Number(index)))
        : [get(this.variable(Number(index)))];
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
    if (to === "state") this.emit(this.pool.column(STATE, index), ...merged, v128.store());
    else if (to === "cell") this.storeCell(index, ...merged);
    else if (this.pieces) this.storeCell(this.pieces.variableCell(Number(index)), ...merged);
    else this.emit(...merged, set(this.variable(Number(index))));
  }

  private storeCell(index: Index, ...value: Bytes[]): void {
    const [address, offset] = this.pool.cell(index);
    this.emit(address, ...value, v128.store(offset));
  }

  private compute(op: Primitive, args: readonly Value[]): Bytes[] {
    const a = this.value(args[0]);
    const b = args.length > 1 ? this.value(args[1]) : NOTHING;
    const c = args.length > 2 ? this.value(args[2]) : NOTHING;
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
        return [a, b, c, DIRECT[op] as Bytes];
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
    this.emit(
      this.value(row),
      f64x2.lane(lane),
      i32.truncateF64,
      i32.constant(this.module.recordWidth),
      i32.mul,
    );
    this.emit(get(STRIDE), i32.mul, this.pool.column(RECORDS, column), i32.add);
    this.emit(this.value(value), f64x2.lane(lane), f64.store(8 * lane), control.end);
  }

  private value(value: Value): Bytes {
    if (typeof value === "number") {
      const local = this.locals.get(value);
      if (local !== undefined) return get(local);
      const [address, load] = this.load("cell", this.pieces?.registerCell(value) as number);
      return address.concat(load);
    }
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
    for (const part of parts) for (let i = 0; i < part.length; i++) this.code.push(part[i]);
  }
}

export interface PrintedModule {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The first byte of memory after the constants. */
  readonly heap: number;
  /** The cells of scratch space that a member needs. */
  readonly cells: number;
}

export function printWasm(program: Program, lengths = FUNCTION_LENGTHS): PrintedModule {
  const module: Module = {
    recordWidth: program.recordWidth,
    pool: new Constants(program.numbers),
    functions: [],
  };
  let cells = 0;
  for (const name of PHASES) {
    const phase = program[name];
    const pieces = Pieces.of(phase, lengths);
    const printer = new FunctionPrinter(module, phase.code, pieces ? 0 : phase.variables, pieces);
    const printed = printer.print(name, name === "advance" ? program.statusColumn : undefined);
    module.functions.push(printed);
    cells = Math.max(cells, (pieces ?? phase).cells);
  }
  const data = module.pool.bytes();
  return { bytes: encodeModule(PARAMETERS, module.functions, data), heap: data.length, cells };
}
