// Counts the operations that are added to graphs, and stops work that adds too many. Constants do not count, since most die at once.

let made = 0;
let ceiling = { count: Number.POSITIVE_INFINITY, excess: (): Error => new Error() };

/** For a new operation, or anything else that takes as much memory, such as an instruction. */
export function countNode(): void {
  if (++made > ceiling.count) throw ceiling.excess();
}

/** Runs `work`, which must not wait for anything, and throws `excess()` once it has made too many nodes. */
export function withMostNodes<T>(nodes: number, excess: () => Error, work: () => T): T {
  const outer = ceiling;
  if (made + nodes < outer.count) ceiling = { count: made + nodes, excess };
  try {
    return work();
  } finally {
    ceiling = outer;
  }
}
