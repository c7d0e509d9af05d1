import { EXIT } from "./exit.js";

/** A folder survives any death, so a device that is slow to stop is not waited for. */
const GRACE_MS = 2000;

/** Turns Ctrl-C, and a scheduler's SIGTERM, into an abort whose reason is `advice`. */
export class Interrupt {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private deadline: NodeJS.Timeout | undefined;

  constructor(private readonly advice: string) {}

  /** Until this is called the signals end the process at once, even in the middle of a computation. */
  listen(): void {
    process.on("SIGINT", this.stop).on("SIGTERM", this.stop);
  }

  end(): void {
    clearTimeout(this.deadline);
    process.off("SIGINT", this.stop).off("SIGTERM", this.stop);
  }

  // It stays in place after the first signal, because npm passes on a Ctrl-C that has arrived already.
  private readonly stop = (): void => {
    const reason = new Error(`Interrupted.\n  ${this.advice}`);
    this.controller.abort(reason);
    this.deadline ??= setTimeout(() => {
      process.stderr.write(`\nerror: ${reason.message}\n`);
      process.exit(EXIT.other);
    }, GRACE_MS);
  };
}
