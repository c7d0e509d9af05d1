import type { RecordBatch } from "apache-arrow";
import type { Description, ResultBatch } from "../results/description.js";
import { columnOf, numbersOf } from "./columns.js";
import { RecordSample } from "./record-sample.js";
import { RowSample } from "./row-sample.js";
import { succeeded } from "./run-summary.js";

const MOST_OUTPUTS = 24;
const MOST_RECORDED = 12;

/** What the plots are drawn from. */
export class Samples {
  /** The outputs that are plotted. */
  readonly outputs: readonly string[];
  readonly successes: RowSample;
  /** By status. Each has its own sample, so that a rare one is kept whole. */
  readonly failures = new Map<string, RowSample>();
  /** The successes, or in a convergence study the reference solutions. */
  readonly solutions: RowSample;
  readonly records: RecordSample;
  private readonly varied: readonly string[];

  constructor({ study, varied, outputs, recorded }: Description) {
    this.varied = varied;
    this.outputs = outputs.slice(0, MOST_OUTPUTS);
    this.solutions = new RowSample([...varied, ...this.outputs, "drift"]);
    this.successes = study.convergence ? new RowSample(varied) : this.solutions;
    this.records = new RecordSample(recorded.slice(0, MOST_RECORDED));
  }

  add({ members, reference, trajectories }: ResultBatch): void {
    this.distribute(members, (status) => (succeeded(status) ? this.successes : this.failuresWith(status)));
    if (reference) this.distribute(reference, (status) => (succeeded(status) ? this.solutions : undefined));
    if (trajectories) this.records.add(trajectories);
  }

  private failuresWith(status: string): RowSample {
    const sample = this.failures.get(status) ?? new RowSample(this.varied);
    this.failures.set(status, sample);
    return sample;
  }

  private distribute(batch: RecordBatch, sampleFor: (status: string) => RowSample | undefined): void {
    const status = columnOf(batch, "status");
    if (!status) return;
    // Every sample's columns begin with the parameters, so these serve them all.
    const cells = this.solutions.names.map((name) => numbersOf(batch, name));
    const samples: (RowSample | undefined)[] = [];
    const codes: Int8Array = status.values;
    const { length, dictionary } = status;
    for (let from = 0, to = 0; from < length; from = to) {
      const code = codes[from];
      while (to < length && codes[to] === code) to++;
      if (!(code in samples)) samples[code] = sampleFor(dictionary?.get(code));
      samples[code]?.offer(cells, from, to);
    }
  }
}
