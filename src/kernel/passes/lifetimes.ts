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

/** For each instruction of a block, the block's registers that are not needed after it. */
export function lastUses(code: Code, keep: readonly Value[] = []): number[][] {
  const last = new Map<Value, number>();
  for (const [i, instruction] of code.entries()) {
    if ("into" in instruction) last.set(instruction.into, i);
    for (const used of usesOf(instruction)) if (last.has(used)) last.set(used, i);
  }
  const dying = code.map((): number[] => []);
  for (const [register, i] of last) if (!keep.includes(register)) dying[i].push(register as number);
  return dying;
}
