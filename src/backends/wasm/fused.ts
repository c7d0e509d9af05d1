import { encodeModule, f64x2, v128 } from "./encoding.js";
import { Constants } from "./layout.js";

/** Whether this engine has a multiply-add that rounds once. Its relaxed one may be absent, or round twice. */
export function hasFusedMultiplyAdd(): boolean {
  const pool = new Constants([]);
  // (1 + 2⁻³⁰)(1 − 2⁻³⁰) − 1 is zero if the product is rounded.
  const operands = [1 + 2 ** -30, 1 - 2 ** -30, -1].map((value) => pool.load(value));
  const code = [...operands, f64x2.relaxedMadd, pool.load(-(2 ** -60)), f64x2.eq, v128.anyTrue].flat();
  const bytes = encodeModule(0, [{ name: "probe", integers: 0, vectors: 1, code }], pool.bytes());
  if (!WebAssembly.validate(bytes)) return false;
  const { probe } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as { probe(): number };
  return probe() === 1;
}
