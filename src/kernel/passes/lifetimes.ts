import { type Code, type Instruction, operandsOf, type Value } from "../program.js";

/** Each body is asked about once for every block around it. */
const outerUses = new WeakMap<Instruction, readonly Value[]>();

/** The operands of an instruction, and those in its body that come from outside it. */
function usesOf(instruction: Instruction): readonly Value[] {
  if (!("body" in instruction)) return operandsOf(instruction);
  const known = outerUses.get(instruction);
  if (known) return known;
  const [own, found] = [new Set<Value>(), new Set(operandsOf(instruction))];
  for (const inner of instruction.body) {
    for (const used of usesOf(inner)) if (typeof used === "number" && !own.has(used)) found.add(used);
    if ("into" in inner) own.add(inner.into);
  }
  const uses = [...found];
  outerUses.set(instruction, uses);
  return uses;
}

/** For each instruction of a block, the block's registers that are not needed after it, if there are any. */
export function lastUses(code: Code, keep: readonly Value[] = []): (number[] | undefined)[] {
  const last = new Map<number, number>();
  for (let i = 0; i < code.length; i++) {
    const instruction = code[i];
    if ("into" in instruction) last.set(instruction.into, i);
    for (const used of usesOf(instruction)) if (typeof used === "number" && last.has(used)) last.set(used, i);
  }
  const dying = new Array<number[] | undefined>(code.length).fill(undefined);
  last.forEach((i, register) => {
    if (!keep.includes(register) && !dying[i]?.push(register)) dying[i] = [register];
  });
  return dying;
}
