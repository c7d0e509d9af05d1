// How much a GPU is given at a time. These are pure functions, so that they can be tested for GPUs that are not at hand.

export const WORKGROUP_SIZE = 64;

export type Limits = Pick<
  GPUSupportedLimits,
  "maxStorageBufferBindingSize" | "maxBufferSize" | "maxComputeWorkgroupsPerDimension"
>;

/** Of one member. */
export interface Footprint {
  /** In the state buffer, which stays on the device. */
  readonly stateBytes: number;
  /** In the largest of the buffers that the host fills or reads. */
  readonly hostBytes: number;
  readonly operationsPerPass: number;
}

/** Places in a buffer are 32-bit numbers of words, and drivers are least tried beyond this. */
export const LARGEST_BUFFER = 2 ** 31;
const LARGEST_HOST_BUFFER = 2 ** 27;

/** The most members that a batch can have; 0 if one is too many. */
export function largestBatch(limits: Limits, { stateBytes, hostBytes }: Footprint): number {
  const bytes = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, LARGEST_BUFFER);
  const members = Math.min(bytes / stateBytes, Math.min(bytes, LARGEST_HOST_BUFFER) / hostBytes);
  return Math.min(Math.floor(members), limits.maxComputeWorkgroupsPerDimension * WORKGROUP_SIZE);
}

/** A thousand workgroups, which give each multiprocessor of a large GPU several. Cheap members come in more. */
const [FULL_OCCUPANCY, MOST_MEMBERS] = [2 ** 16, 2 ** 18];
/** In one pass of a batch. Beyond this a batch is no larger than it must be, so that progress shows. */
const AMPLE_OPERATIONS = 6e8;

export function preferredBatch(limits: Limits, footprint: Footprint, software: boolean): number {
  const ample = AMPLE_OPERATIONS / footprint.operationsPerPass;
  const wanted = software
    ? Math.min(ample, FULL_OCCUPANCY)
    : Math.min(Math.max(ample, FULL_OCCUPANCY), MOST_MEMBERS);
  // Two batches are in flight, and a software adapter's memory is the host's.
  const members = Math.min(wanted, largestBatch(limits, footprint) / (software ? 4 : 2));
  return WORKGROUP_SIZE * Math.ceil(members / WORKGROUP_SIZE);
}

/** The most that one dispatch of a phase is given. */
export interface Allowance {
  readonly members: number;
  readonly passes: number;
}

/** Before any time is known: a fraction of a second on a weak GPU. */
const FIRST_OPERATIONS = 1e10;
/** Fewer members than this finish no sooner, since they run side by side. */
const PARALLEL_MEMBERS = 1024;
/** What a dispatch should take. Windows resets a GPU that is busy for two seconds, and passes differ in their work. */
const TARGET_SECONDS = 0.08;
const FASTEST_GROWTH = 4;

/** Each lost device quarters the work of a dispatch. */
const cautionAfter = (losses: number): number => 4 ** -losses;
const inWorkgroups = (members: number): number =>
  WORKGROUP_SIZE * Math.max(1, Math.floor(members / WORKGROUP_SIZE));

/** `operations` are those of one member in one pass, at most. */
export function firstAllowance(operations: number, count: number, losses: number): Allowance {
  const affordable = (FIRST_OPERATIONS * cautionAfter(losses)) / operations;
  const members = inWorkgroups(Math.min(affordable, Math.max(count + WORKGROUP_SIZE - 1, PARALLEL_MEMBERS)));
  return { members, passes: Math.max(1, Math.floor(affordable / members)) };
}

export interface TimedDispatch extends Allowance {
  readonly seconds: number;
  /** The members that the dispatch and the others of its slice had between them. */
  readonly wanted: number;
  /** Whether most of its members made all of its passes. If not, its time says nothing of a longer one's. */
  readonly wasBusy: boolean;
}

/** More members come before more passes, since occupancy matters more, and passes are the first to go. */
export function nextAllowance(allowance: Allowance, timed: TimedDispatch, losses: number): Allowance {
  const scale = Math.min((TARGET_SECONDS * cautionAfter(losses)) / timed.seconds, FASTEST_GROWTH);
  if (scale < 0.5) {
    const passes = timed.passes * scale;
    // Fewer members would not make one slow pass any quicker.
    const fewer = Math.max(timed.members * passes, Math.min(allowance.members, PARALLEL_MEMBERS));
    return passes >= 1
      ? { ...allowance, passes: Math.min(allowance.passes, Math.floor(passes)) }
      : { members: Math.min(allowance.members, inWorkgroups(fewer)), passes: 1 };
  }
  if (scale < 2 || !timed.wasBusy) return allowance;
  if (timed.wanted > allowance.members) {
    const members = inWorkgroups(Math.min(allowance.members * scale, timed.wanted + WORKGROUP_SIZE - 1));
    return { members, passes: Math.min(allowance.passes, timed.passes) };
  }
  // The new passes hold only for as many members as were timed.
  const isTypical = 2 * Math.max(timed.members, PARALLEL_MEMBERS) > allowance.members;
  return isTypical
    ? { ...allowance, passes: Math.max(allowance.passes, Math.floor(timed.passes * scale)) }
    : allowance;
}

/** With fewer passes in a slice, loading and storing the state would show. */
export const SHORTEST_SLICE = 32;

/**
 * The passes of the next slice, after `made` of them. A member that ends idles for the rest of its slice, so slices are a
 * fraction of what has gone before. Up to `quiet` passes, hardly a member of the last batch ended.
 */
export const slicePasses = (made: number, quiet: number): number =>
  Math.max(SHORTEST_SLICE, Math.ceil(made / 3), quiet - made);
