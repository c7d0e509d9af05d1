// How a precision is written in WGSL and in buffers.

import { F32, F32X2, type Precision } from "../../kernel/precision.js";
import type { Primitive } from "../../kernel/program.js";
import { tailOf } from "./packing.js";

/** The texts of the files in shaders/, by name. */
export const SHADER_FILES = [
  "frame",
  "interpreter",
  "f32",
  "f32x2",
  "f32x2-guarded",
  "f32x2-integer",
] as const;
export type ShaderFiles = Readonly<Record<(typeof SHADER_FILES)[number], string>>;

type Template = (...args: string[]) => string;

export interface Dialect {
  readonly precision: Precision;
  /** Floats in one real. */
  readonly words: number;
  /** Roughly, the machine operations in one of the kernel's. */
  readonly cost: number;
  /** The hand-written code that every shader begins with. */
  readonly prelude: string;
  readonly templates: Readonly<Record<Primitive, Template>>;
  literal(value: number): string;
}

const infix =
  (operator: string): Template =>
  (a, b) =>
    `${a} ${operator} ${b}`;
const call =
  (name: string): Template =>
  (...args) =>
    `${name}(${args.join(", ")})`;

const SHARED = {
  and: infix("&"),
  or: infix("|"),
  neg: (a) => `-${a}`,
  not: (a) => `!${a}`,
  select: (condition, a, b) => `select(${b}, ${a}, ${condition})`,
  exp2: (k) => `real(power_of_two(leading(${k})))`,
  exponent: (a) => `real(exponent(leading(${a})))`,
  finite: (a) => `finite(leading(${a}))`,
} satisfies Partial<Record<Primitive, Template>>;

function float(value: number): string {
  const single = Math.fround(value);
  if (Number.isFinite(single)) return single < 0 ? `(${single}f)` : `${single}f`;
  // A constant infinity or NaN would not compile.
  return `bitcast<f32>(${new Uint32Array(Float32Array.of(single).buffer)[0]}u ^ batch.zero)`;
}

export function single(files: ShaderFiles): Dialect {
  return {
    precision: F32,
    words: 1,
    cost: 1,
    prelude: files.frame + files.f32,
    templates: {
      ...SHARED,
      add: infix("+"),
      sub: infix("-"),
      mul: infix("*"),
      div: infix("/"),
      lt: infix("<"),
      le: infix("<="),
      eq: infix("=="),
      fma: call("fma"),
      fnma: (a, b, c) => `fma(-${a}, ${b}, ${c})`,
      abs: call("abs"),
      sqrt: call("sqrt"),
      min: call("min"),
      max: call("max"),
      floor: call("floor"),
      round: call("round"),
      opaque: call("opaque"),
    },
    literal: float,
  };
}

/** The fast form first. */
export const PAIR_FORMS = ["guarded", "integer"] as const;
export type PairForm = (typeof PAIR_FORMS)[number];

export function pairs(files: ShaderFiles, form: PairForm): Dialect {
  return {
    precision: F32X2,
    words: 2,
    cost: form === "guarded" ? 25 : 70,
    prelude: files.frame + files.f32x2 + files[`f32x2-${form}`],
    templates: {
      ...SHARED,
      add: call("pair_add"),
      sub: (a, b) => `pair_add(${a}, -${b})`,
      mul: call("pair_mul"),
      div: call("pair_div"),
      lt: call("pair_lt"),
      le: call("pair_le"),
      eq: (a, b) => `all(${a} == ${b})`,
      fma: (a, b, c) => `pair_add(${c}, pair_mul(${a}, ${b}))`,
      fnma: (a, b, c) => `pair_add(${c}, -pair_mul(${a}, ${b}))`,
      abs: (a) => `select(${a}, -${a}, ${a}.x < 0.0)`,
      sqrt: call("pair_sqrt"),
      min: (a, b) => `select(${b}, ${a}, pair_lt(${a}, ${b}))`,
      max: (a, b) => `select(${b}, ${a}, pair_lt(${b}, ${a}))`,
      floor: call("pair_floor"),
      round: (a) => `pair_floor(pair_add(${a}, real(0.5)))`,
      opaque: (a) => a,
    },
    literal: (value) => `Real(${float(value)}, ${float(tailOf(value))})`,
  };
}
