import type { RecordBatch } from "apache-arrow";
import { failureColumn, memberColumn, realColumn } from "../../analysis/columns.js";
import { Moments } from "../../analysis/moments.js";
import type { Description } from "../../results/description.js";
import { axisKeys, hashWord } from "../../sampling/cubes/hash.js";

/** A successful member, as the run gave it. */
export interface Audited {
  readonly member: number;
  readonly parameters: readonly number[];
  readonly outputs: readonly number[];
  /** Its `solver`. */
  readonly solver: string;
}

/** The stream of the study's seed that no parameter uses. */
const AUDIT_STREAM = 2 ** 30;

/** Keeps a seeded sample of the successful members, and those with each output's extremes. */
export class Selection {
  readonly moments: readonly Moments[];
  private readonly key: number;
  /** The members with the smallest hashes, smallest first. */
  private sample: (Audited & { readonly hash: number })[] = [];
  /** For each output its minimum, then its maximum. */
  private readonly extremes: (Audited | undefined)[] = [];

  constructor(
    private readonly description: Description,
    private readonly size: number,
  ) {
    this.moments = description.outputs.map(() => new Moments());
    this.key = axisKeys(description.study.design.seed ?? 0, AUDIT_STREAM, 1)[0];
  }

  add(batch: RecordBatch): void {
    const { varied, outputs, comparisons } = this.description;
    const [members, failed] = [memberColumn(batch), failureColumn(batch)];
    const [parameters, values] = [varied, outputs].map((names) =>
      names.map((name) => realColumn(batch, name)),
    );
    const rowAt = (i: number): Audited => ({
      member: members[i],
      parameters: parameters.map((column) => column[i]),
      outputs: values.map((column) => column[i]),
      solver: batch.getChild("solver")?.get(i),
    });

    let threshold = this.sample[this.size - 1]?.hash ?? Number.POSITIVE_INFINITY;
    for (let i = 0; i < members.length; i++) {
      const hash = hashWord(members[i] ^ Math.floor(members[i] / 2 ** 32), this.key) >>> 0;
      if (hash >= threshold || failed[i]) continue;
      const later = this.sample.findIndex((kept) => kept.hash > hash);
      this.sample.splice(later < 0 ? this.sample.length : later, 0, { ...rowAt(i), hash });
      if (this.sample.length > this.size) this.sample.pop();
      threshold = this.sample[this.size - 1]?.hash ?? threshold;
    }

    for (const [k, moments] of this.moments.entries()) {
      const { min, max } = moments;
      moments.add(values[k]);
      if (comparisons.includes(outputs[k])) continue;
      if (moments.min < min) this.extremes[2 * k] = rowAt(values[k].indexOf(moments.min));
      if (moments.max > max) this.extremes[2 * k + 1] = rowAt(values[k].indexOf(moments.max));
    }
  }

  /** In order. Extremes take up to half of the places. */
  get chosen(): Audited[] {
    const extremes = this.extremes.filter((row) => row !== undefined).slice(0, this.size / 2);
    const distinct = new Map([...extremes, ...this.sample].map((row) => [row.member, row]));
    return [...distinct.values()].slice(0, this.size).sort((a, b) => a.member - b.member);
  }
}
