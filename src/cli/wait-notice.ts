// Says what the command is doing once that takes a while. Planning and compiling block the main thread, so
// the clock is kept by a thread of its own.

import { Worker } from "node:worker_threads";
import { packagePath } from "../platform/node/package.js";

const STAGES = {
  read: "Reading the study",
  plan: "Preparing the model",
  compile: "Compiling",
  conclude: "Checking the results",
} as const;

/** In the shared memory: the stage or −1, when the wait began, whether a line is showing, and a lock on writing. */
const PLACES = { stage: 0, began: 1, shown: 2, lock: 3 } as const;
const NONE = -1;

export interface TickerData {
  readonly shared: Int32Array;
  readonly places: typeof PLACES;
  readonly labels: readonly string[];
  readonly onTerminal: boolean;
  readonly silence: number;
  /** The time from which `began` counts milliseconds. */
  readonly since: number;
}

export class WaitNotice {
  private readonly shared = new Int32Array(new SharedArrayBuffer(16)).fill(
    NONE,
    PLACES.stage,
    PLACES.stage + 1,
  );
  private readonly since = Date.now();

  /** `silence` is the seconds until the first line. */
  constructor(silence = 2) {
    const { shared, since } = this;
    const labels = Object.values(STAGES);
    const workerData: TickerData = {
      shared,
      since,
      labels,
      silence,
      places: PLACES,
      onTerminal: process.stderr.isTTY,
    };
    // It asks for little address space, and a command that cannot have it goes on without.
    const resourceLimits = { codeRangeSizeMb: 16, maxOldGenerationSizeMb: 32, maxYoungGenerationSizeMb: 4 };
    try {
      new Worker(packagePath("dist/cli/ticker.js"), { workerData, resourceLimits })
        .on("error", () => {})
        .unref();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === undefined) throw error;
    }
  }

  /** The time counts on from the stage before, unless the notice has been stopped since. */
  show(stage: keyof typeof STAGES): void {
    if (Atomics.load(this.shared, PLACES.stage) === NONE)
      Atomics.store(this.shared, PLACES.began, Date.now() - this.since);
    Atomics.store(this.shared, PLACES.stage, Object.keys(STAGES).indexOf(stage));
    Atomics.notify(this.shared, PLACES.stage);
  }

  /** Prints a line between two of the notice's own. */
  say(line: string): void {
    this.withClearLine(() => process.stderr.write(`${line}\n`));
  }

  stop(): void {
    this.withClearLine(() => Atomics.store(this.shared, PLACES.stage, NONE));
  }

  private withClearLine(action: () => void): void {
    const { shared } = this;
    while (Atomics.compareExchange(shared, PLACES.lock, 0, 1) !== 0) Atomics.wait(shared, PLACES.lock, 1);
    if (Atomics.exchange(shared, PLACES.shown, 0) && process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    action();
    Atomics.store(shared, PLACES.lock, 0);
  }
}
