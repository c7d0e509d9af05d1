import type { Expr } from "../symbolic/expr.js";
import { fold } from "../symbolic/graph.js";
import type { KernelSource } from "./builder.js";
import { lowering } from "./elementary.js";
import { fusing } from "./passes/fuse.js";
import { assignedIn, prune, pruneRepeated } from "./passes/liveness.js";
import { roll } from "./passes/roll.js";
import { type Setting, schedule } from "./passes/schedule.js";
import { mostShaderVariables, type Precision } from "./precision.js";
import { instructionsIn, type Phase, type Program } from "./program.js";

/** Beyond this many instructions a phase compiles too slowly, and its repeated code becomes loops. */
const LONGEST_UNROLLED = 16_000;
/** Beyond this many, variables go to scratch memory. WGSL may allow fewer. */
const MOST_LOCAL_VARIABLES = 1500;

export interface CompileOptions {
  /** Use fused multiply-adds. */
  readonly fused?: boolean;
  readonly longestUnrolled?: number;
}

/** Removes dead code, decides what is kept between slices, and orders every operation. */
export function compile(source: KernelSource, precision: Precision, options: CompileOptions = {}): Program {
  const { status, inputs, uniforms } = source;
  const results = new Set(source.results);
  const finish = prune(source.finish, results);
  const afterAdvance = new Set([...finish.live, status]);
  const advance = pruneRepeated(source.advance, afterAdvance);
  const kept = new Set([...afterAdvance, ...advance.live]);
  const begin = prune(source.begin, kept);
  const changed = assignedIn(advance.block).filter((variable) => kept.has(variable));
  const rewritten = assignedIn(finish.block).filter((variable) => results.has(variable));

  const ordered = new Set([...results, ...[...kept].sort((a, b) => a.id - b.id)]);
  const columns = new Map([...ordered].map((variable, column) => [variable, column]));
  const given: Setting["given"] = new Map([
    ...inputs.map((node, index) => [node, { from: "input", index }] as const),
    ...uniforms.map((node, index) => [node, { from: "uniform", index }] as const),
  ] as Iterable<[Expr, { from: "input" | "uniform"; index: number }]>);
  const isInvariant = fold<boolean>((node, operands) =>
    node.op === "symbol" ? given.has(node) : operands.every(Boolean),
  );
  const [primitive, fuse] = [lowering(precision, source.arrays), fusing(isInvariant)];
  const setting = {
    given,
    status,
    columns,
    isInvariant,
    lower: options.fused ? (root: Expr) => fuse(primitive(root)) : primitive,
  };

  const numbers: number[] = [];
  const mostVariables = Math.min(MOST_LOCAL_VARIABLES, mostShaderVariables(precision));
  const sized = (phase: Phase): Phase =>
    phase.variables > mostVariables ||
    instructionsIn(phase.code).length > (options.longestUnrolled ?? LONGEST_UNROLLED)
      ? roll(phase, numbers)
      : phase;
  return {
    precision,
    inputs: inputs.length,
    uniforms: uniforms.length,
    columns: columns.size,
    results: results.size,
    statusColumn: columns.get(status) as number,
    recordWidth: source.recordWidth ?? 0,
    numbers,
    begin: sized(schedule(setting, { block: begin.block, zeroed: begin.live, stored: kept })),
    advance: sized(
      schedule(setting, {
        block: advance.block,
        loaded: [status, ...advance.live, ...changed],
        stored: changed,
        held: kept,
      }),
    ),
    finish: sized(
      schedule(setting, {
        block: finish.block,
        loaded: prune(finish.block, new Set(rewritten)).live,
        stored: rewritten,
      }),
    ),
  };
}
