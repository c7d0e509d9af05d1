// Histograms of the outputs, which fill while the run goes on.
import { panels } from "../report/html.js";
import { histogram } from "../report/plot/histogram.js";
import { decodeColumn } from "../results/decoding.js";
import { type Description, describe, type ResultBatch } from "../results/description.js";

const MOST_OUTPUTS = 6;
const MOST_VALUES = 50_000;
const PAUSE_MILLISECONDS = 200;

export class LiveHistograms {
  private description: Description | undefined;
  private readonly samples = new Map<string, number[]>();
  private seen = 0;
  private due = 0;

  constructor(private readonly parent: HTMLElement) {}

  add({ members, reference = members }: ResultBatch): void {
    this.description ??= describe(reference.schema);
    const { outputs, comparisons } = this.description;
    // Vitter's reservoir keeps a uniform sample of all the rows so far.
    const slots = Array.from({ length: reference.numRows }, () =>
      this.seen++ < MOST_VALUES ? this.seen - 1 : Math.floor(Math.random() * this.seen),
    );
    for (const name of outputs.filter((output) => !comparisons.includes(output)).slice(0, MOST_OUTPUTS)) {
      const [sample, values] = [this.samples.get(name) ?? [], decodeColumn(reference, name)];
      for (const [row, slot] of slots.entries()) if (slot < MOST_VALUES) sample[slot] = values[row];
      this.samples.set(name, sample);
    }
    if (performance.now() >= this.due) this.draw();
  }

  /** A histogram's markup has its text escaped. */
  private draw(): void {
    const limits = this.description?.study.spec;
    this.parent.innerHTML = panels(
      [...this.samples].map(([name, sample]) =>
        histogram(name, Float64Array.from(sample), { limits: limits?.[name] }),
      ),
    );
    this.due = performance.now() + PAUSE_MILLISECONDS;
  }
}
