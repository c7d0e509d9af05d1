// A model's graphs must fit the JavaScript heap, since a process that fills its heap dies with no message of ours.
import { grouped, LIMITS } from "../input/limits.js";
import { InputError, type Place } from "../input/place.js";
import { withMostNodes } from "../symbolic/node-count.js";
import { SMALLER_MODEL } from "./size.js";

const GIGABYTE = 2 ** 30;
/** What a browser allows, and Node on a machine with 16 GB. */
const USUAL_HEAP = 4 * GIGABYTE;

const WORK = {
  model: { what: "Deriving this model's equations", perGigabyte: LIMITS.modelNodesPerGigabyte },
  kernel: { what: "Compiling this model", perGigabyte: LIMITS.kernelNodesPerGigabyte },
} as const;

type Work = keyof typeof WORK;

/** A run can do without a kernel that it did not ask for, such as that of the fallback. */
export class OverBudget extends InputError {}

/** `place` is that of the model. */
export class NodeBudget {
  private readonly gigabytes: number;

  constructor(
    private readonly place: Place,
    heapBytes = USUAL_HEAP,
  ) {
    // In eighths, rounded down, which leaves out the small young generation.
    this.gigabytes = Math.max(1, Math.floor((8 * heapBytes) / GIGABYTE)) / 8;
  }

  /** For work whose nodes can be foreseen. `advice` is a further remedy, with a space after it. */
  check(work: Work, nodes: number, advice = ""): void {
    if (nodes > this.limitOf(work)) throw this.excess(work, advice);
  }

  /** Runs `make`, which must not wait for anything, and stops it at the limit. */
  spend<T>(work: Work, make: () => T, advice = ""): T {
    return withMostNodes(this.limitOf(work), () => this.excess(work, advice), make);
  }

  private limitOf(work: Work): number {
    return WORK[work].perGigabyte * this.gigabytes;
  }

  private excess(work: Work, advice: string): OverBudget {
    const { gigabytes, place } = this;
    const problem = `${WORK[work].what} takes more than ${grouped(this.limitOf(work))} operations, which is the limit with a heap of ${gigabytes} GB.`;
    const larger = `With memory to spare, set NODE_OPTIONS=--max-old-space-size=${2048 * gigabytes} to double the limit.`;
    return new OverBudget(place.error(problem, `${SMALLER_MODEL} ${advice}${larger}`).message);
  }
}
