// The thread behind `WaitNotice`. It writes for itself, since a worker's own streams go through the main thread.
import { writeSync } from "node:fs";
import { workerData } from "node:worker_threads";
import type { TickerData } from "./wait-notice.js";

/** In seconds, between two lines of a log. */
const LOG_PERIOD = 10;
const STDERR = 2;

const { shared, labels, onTerminal, silence, since, places } = workerData as TickerData;

function write(text: string): void {
  try {
    writeSync(STDERR, text);
  } catch {
    // A full or closed pipe must not end the run.
  }
}

let [logged, loggedAt] = [-1, 0];
for (;;) {
  const stage = Atomics.load(shared, places.stage);
  const waited = (Date.now() - since - Atomics.load(shared, places.began)) / 1000;
  const isDue = onTerminal || stage !== logged || waited >= loggedAt + LOG_PERIOD;
  if (stage >= 0 && waited >= silence && isDue && Atomics.compareExchange(shared, places.lock, 0, 1) === 0) {
    if (Atomics.load(shared, places.stage) === stage) {
      const line = `${labels[stage]}… ${Math.floor(waited)} s`;
      write(onTerminal ? `\r${line}\x1b[K` : `${line}\n`);
      Atomics.store(shared, places.shown, 1);
      [logged, loggedAt] = [stage, waited];
    }
    Atomics.store(shared, places.lock, 0);
    Atomics.notify(shared, places.lock);
  }
  Atomics.wait(shared, places.stage, stage, stage < 0 ? undefined : 250);
}
