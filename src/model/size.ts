// Refuses a model that is too large to compile, before the time and memory are spent.
import { checkLimit, grouped, LIMITS } from "../input/limits.js";
import type { InputError, Place } from "../input/place.js";
import { bordered } from "../symbolic/linalg/lu.js";
import type { Sparse } from "../symbolic/linalg/sparse.js";

export const SMALLER_MODEL = "Make the model coarser, or split it.";

const SECTIONS: Readonly<Record<string, number>> = {
  parameters: LIMITS.names,
  define: LIMITS.names,
  tables: LIMITS.tables,
  states: LIMITS.states,
  algebraic: LIMITS.states,
  coordinates: LIMITS.coordinates,
  constraints: LIMITS.coordinates,
  velocity_constraints: LIMITS.coordinates,
  invariants: LIMITS.coordinates,
  bodies: LIMITS.parts,
  rods: LIMITS.parts,
  joints: LIMITS.parts,
  forces: LIMITS.coordinates,
  events: LIMITS.events,
};

export function checkSections(model: Readonly<Record<string, unknown>>, place: Place): void {
  for (const [key, limit] of Object.entries(SECTIONS)) {
    const section = model[key];
    if (typeof section === "object" && section !== null)
      checkLimit(Object.keys(section).length, limit, "entries", place.at(key), SMALLER_MODEL);
  }
}

export function checkFactorSize(mass: Sparse, jacobian: Sparse, place: Place): void {
  const pattern = bordered(mass, jacobian, jacobian).map((row) => [...row.keys()]);
  checkFill(
    pattern,
    mass.length,
    place,
    "Use coordinates in which the mass matrix is sparse, such as those of a `multibody` model.",
  );
}

export const tooCoupled = (unknowns: number, place: Place, remedy: string): InputError =>
  place.error(
    `The equations couple ${unknowns} unknowns at once, so their factors take more than ${grouped(LIMITS.factorProducts)} multiplications.`,
    remedy,
  );

/**
 * Eliminates a matrix's pattern alone, by least degree, and stops as soon as the factors would be too
 * large. `pattern` lists the columns of each row, and unknowns from `free` on are multipliers. Gives the
 * multiplications that the factors take.
 */
export function checkFill(
  pattern: readonly (readonly number[])[],
  free: number,
  place: Place,
  remedy: string,
): number {
  const neighbours = pattern.map(() => new Set<number>());
  for (const [i, row] of pattern.entries()) {
    for (const j of row) {
      if (i === j) continue;
      neighbours[i].add(j);
      neighbours[j].add(i);
    }
  }
  // A multiplier has no pivot until the coordinates in its row are gone.
  const awaited = pattern.map((row, i) => (i < free ? 0 : row.length));
  const waiters = neighbours.slice(0, free).map((others) => [...others].filter((i) => i >= free));
  const left = new Set(neighbours.keys());
  let [products, widest] = [0, 0];
  while (left.size > 0) {
    let next = -1;
    for (const i of left)
      if (awaited[i] === 0 && (next < 0 || neighbours[i].size < neighbours[next].size)) next = i;
    const clique = neighbours[next];
    products += (clique.size * (clique.size + 1)) / 2;
    widest = Math.max(widest, clique.size + 1);
    if (products > LIMITS.factorProducts) throw tooCoupled(widest, place, remedy);
    for (const i of clique) {
      for (const j of clique) if (i !== j) neighbours[i].add(j);
      neighbours[i].delete(next);
    }
    for (const i of waiters[next] ?? []) awaited[i]--;
    left.delete(next);
  }
  return products;
}
