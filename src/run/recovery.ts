// Keeps a run going when a device is lost, an allocation fails or a thread dies.

import type { Backend } from "../backends/backend.js";
import type { WorkerPool } from "../backends/cpu/pool.js";
import { InputError } from "../input/place.js";
import { gather, pickMembers } from "../simulation/host/gather.js";
import type { Members } from "../simulation/host/member-inputs.js";
import type { Outcome } from "../simulation/host/outcome.js";
import type { Engine } from "./engine.js";

/** Failures in a row after which a kind of device is given up. */
const MOST_FAILURES = 3;
/** One workgroup. A smaller batch saves a device nothing. */
const SMALLEST_BATCH = 64;

/** A back end that is opened again when it fails, and at last exchanged for the spare. */
export class RecoverableBackend {
  /** The largest batch to try. Each failure halves it. */
  largestBatch = Number.POSITIVE_INFINITY;
  readonly warnings = new Set<string>();
  /** Whether the spare took over before the device had done any work. */
  wasRefused = false;
  private hasWorked = false;
  private opened: Promise<Backend> | undefined;
  /** In a row, and in all. */
  private failures = 0;
  private losses = 0;
  private closed = false;

  constructor(
    private open: (losses: number) => Promise<Backend>,
    private spare?: () => Promise<Backend>,
    /** Whether any error at all leaves the work to the spare. */
    private readonly isOptional = false,
  ) {}

  get backend(): Promise<Backend> {
    this.opened ??= this.open(0);
    return this.opened;
  }

  isCurrent(used: Promise<Backend>): boolean {
    return used === this.opened;
  }

  succeeded(used: Promise<Backend>): void {
    if (used === this.opened) this.failures = 0;
    this.hasWorked = true;
  }

  /** Returns if the work is worth trying again. `members` is the size of the batch that failed, if one did. */
  async failed(used: Promise<Backend>, error: unknown, members?: number): Promise<void> {
    const backend = await used.catch(() => undefined);
    // A device's calls can fail before it reports its loss.
    await new Promise((resolve) => setTimeout(resolve, 20));
    if (this.closed || error instanceof InputError) throw error;
    // Another batch has met the same failure, and dealt with it.
    if (used !== this.opened) return;

    const onGpu = this.spare !== undefined;
    const inBatch = members !== undefined && (!onGpu || error instanceof RangeError);
    const isPassing = backend ? inBatch || backend.isBroken?.() : this.failures > 0;
    // Any other error, such as a shader that does not compile, would only come again.
    if (!isPassing && !(onGpu && this.isOptional)) throw error;

    const cause = String(error instanceof Error ? error.message : error)
      .split("\n")[0]
      .replace(/\.$/, "");
    if (!isPassing) {
      this.wasRefused = !this.hasWorked;
      this.takeSpare(
        `The GPU could not run this study (${cause}), so the CPU took over, in f64. To see the whole error, use --backend gpu.`,
      );
    } else if (++this.failures < MOST_FAILURES) {
      if (members) this.largestBatch = Math.max(SMALLEST_BATCH, Math.ceil(members / 2));
      const [what, fresh] = onGpu ? ["The GPU", "a new device"] : ["A CPU thread", "new threads"];
      if (this.warnings.size === 0)
        this.warnings.add(
          `${what} failed (${cause}). Its members ran again on ${fresh}, in smaller batches.`,
        );
    } else if (this.spare) {
      this.takeSpare(
        `The GPU failed ${MOST_FAILURES} times in a row, so the remaining members ran on the CPU, in f64. The solver column says which.`,
      );
    } else {
      throw new Error(
        `The CPU threads failed ${MOST_FAILURES} times in a row (${cause}).\n  Try fewer --threads, or a smaller --batch-size.`,
        { cause: error },
      );
    }
    // The old device's memory is freed first.
    this.opened = Promise.allSettled([backend?.close()]).then(() => this.open(++this.losses));
    this.opened.catch(() => {});
  }

  private takeSpare(warning: string): void {
    [this.open, this.spare, this.failures] = [this.spare ?? this.open, undefined, 0];
    this.largestBatch = Number.MAX_SAFE_INTEGER;
    this.warnings.add(warning);
  }

  async close(): Promise<void> {
    this.closed = true;
    await (await this.opened)?.close();
  }
}

/** One piece after another, so that only one takes memory on the device. */
async function inPieces(
  members: Members,
  size: number,
  solve: (piece: Members) => Promise<Outcome>,
): Promise<Outcome> {
  const all = Array.from({ length: members.count }, (_, i) => i);
  const outcomes: Outcome[] = [];
  for (let first = 0; first < members.count; first += size)
    outcomes.push(await solve(pickMembers(members, all.slice(first, first + size))));
  return gather(outcomes, { parts: all.map((i) => Math.floor(i / size)), rows: all.map((i) => i % size) });
}

/** An engine that is compiled again for each back end that is opened, and repeats what was lost. */
export async function recoveringEngine(
  recoverable: RecoverableBackend,
  load: (backend: Backend) => Promise<Engine>,
): Promise<Engine> {
  const loaded = new WeakMap<Promise<Backend>, Promise<Engine>>();
  const current = async (): Promise<[Engine, Promise<Backend>]> => {
    for (;;) {
      const { backend } = recoverable;
      const engine = loaded.get(backend) ?? backend.then(load);
      loaded.set(backend, engine);
      try {
        return [await engine, backend];
      } catch (error) {
        await recoverable.failed(backend, error);
      }
    }
  };

  const solve: Engine["solve"] = async (members, signal, settings) => {
    for (;;) {
      signal?.throwIfAborted();
      const [engine, backend] = await current();
      const { count, indices } = members;
      if (Number.isFinite(recoverable.largestBatch)) {
        const size = Math.max(1, engine.batchSize(indices[0], indices[0] + count, recoverable.largestBatch));
        if (size < count) return inPieces(members, size, (piece) => solve(piece, signal, settings));
      }
      try {
        const outcome = await engine.solve(members, signal, settings);
        recoverable.succeeded(backend);
        return outcome;
      } catch (error) {
        signal?.throwIfAborted();
        await recoverable.failed(backend, error, count);
      }
    }
  };

  // After a failure, only `solve` knows the new device and its smaller batches.
  const [first, firstBackend] = await current();
  return {
    ...first,
    solve,
    offloading() {
      const direct = recoverable.isCurrent(firstBackend) ? first.offloading() : undefined;
      if (direct?.kind !== "device") return direct;
      return {
        ...direct,
        run: (...work) =>
          direct.run(...work).then((result) => {
            recoverable.succeeded(firstBackend);
            return result;
          }),
      };
    },
  };
}

/** Repeats the work if a thread fails. Any other error in it is passed on. */
export async function onRecoveringThreads<T>(
  recoverable: RecoverableBackend,
  members: number,
  signal: AbortSignal,
  work: (pool: Pick<WorkerPool, "run">) => Promise<T>,
): Promise<T> {
  for (;;) {
    const { backend } = recoverable;
    const pool = (await backend).pool as WorkerPool;
    let threadFailed = false;
    const run = <Result>(...task: Parameters<WorkerPool["run"]>): Promise<Result> =>
      pool.run<Result>(...task).catch((error) => {
        threadFailed = true;
        throw error;
      });
    try {
      const result = await work({ run });
      recoverable.succeeded(backend);
      return result;
    } catch (error) {
      signal.throwIfAborted();
      if (!threadFailed) throw error;
      await recoverable.failed(backend, error, members);
    }
  }
}
