import type { RecordBatch } from "apache-arrow";
import { type Cells, lowWordsOf, numbersOf } from "./columns.js";
import { ALL_KEYS, keyOf } from "./row-sample.js";

const MOST_TIMES = 400;
const MOST_MEMBERS = 1024;
const MOST_CELLS = 300_000;

interface History {
  readonly key: number;
  /** The times, and then each recorded value. */
  readonly columns: readonly Float64Array[];
}

function everyNth(cells: Cells, from: number, to: number, stride: number): Float64Array {
  const values = new Float64Array(Math.ceil((to - from) / stride));
  for (let i = 0; i < values.length; i++) values[i] = cells(from + i * stride);
  return values;
}

/** The records of a uniform sample of members, at evenly thinned times. Of a convergence study, its last level. */
export class RecordSample {
  histories: History[] = [];
  /** Members that have records. */
  seen = 0;
  /** Every `stride`th time is kept. */
  stride = 1;
  private longest = 0;
  private limit = ALL_KEYS;
  private level = 0;

  constructor(readonly names: readonly string[]) {}

  add(batch: RecordBatch): void {
    const source = ["t", ...this.names].map((name) => numbersOf(batch, name));
    const { words: members, stride: m } = lowWordsOf(batch, "member");
    const { words: levels, stride: l } = lowWordsOf(batch, "level");
    const { numRows } = batch;
    for (let from = 0, to = 0; from < numRows; from = to) {
      const [member, level] = [members[m * from], levels[l * from]];
      while (to < numRows && members[m * to] === member && levels[l * to] === level) to++;
      if (level > this.level) this.startLevel(level);
      if (level === this.level) this.offer(source, from, to);
    }
  }

  private startLevel(level: number): void {
    this.level = level;
    this.histories = [];
    this.seen = 0;
    this.limit = ALL_KEYS;
  }

  private offer(source: readonly Cells[], from: number, to: number): void {
    const key = keyOf(this.seen++);
    if (key >= this.limit) return;
    this.longest = Math.max(this.longest, to - from);
    while (this.longest > MOST_TIMES * this.stride) this.thinTimes();
    this.histories.push({ key, columns: source.map((cells) => everyNth(cells, from, to, this.stride)) });

    const cellsEach = (source.length * this.longest) / this.stride;
    if (this.histories.length <= Math.min(MOST_MEMBERS, Math.max(256, MOST_CELLS / cellsEach))) return;
    this.limit *= 0.75;
    this.histories = this.histories.filter((history) => history.key < this.limit);
  }

  private thinTimes(): void {
    this.stride *= 2;
    this.histories = this.histories.map(({ key, columns }) => ({
      key,
      columns: columns.map((values) => values.filter((_, i) => i % 2 === 0)),
    }));
  }
}
