// Members that need more passes than their neighbours are packed together in spare slots, so that no lane idles for long.

/** A batch in memory. Places are in reals. */
export interface Slots {
  readonly reals: Float64Array;
  readonly stride: number;
  /** Where the first input's column begins, and the state's. The state follows the inputs directly. */
  readonly inputs: number;
  readonly state: number;
  readonly end: number;
  readonly status: number;
}

export class Stragglers {
  /** For each spare slot in use, the slot that its member came from. */
  private readonly homes: number[] = [];

  /** The spare slots begin at `first`. `advance` runs a slice for a range of slots, in groups of `lanes`. */
  constructor(
    private readonly slots: Slots,
    private readonly first: number,
    private readonly lanes: number,
    private readonly advance: (first: number, end: number) => void,
  ) {}

  /** Takes over the members of a range that are still running. */
  take(first: number, end: number): void {
    const { slots, homes } = this;
    for (let slot = first; slot < end; slot++) {
      if (slots.reals[slots.status + slot] !== 0) continue;
      this.copy(slot, this.first + homes.length, slots.inputs);
      homes.push(slot);
    }
  }

  /** Runs them until fewer than `count` are left. Each one's state goes back to its own slot when it ends. */
  runUntilFewerThan(count: number): void {
    const { slots, homes, first, lanes } = this;
    while (homes.length >= count) {
      const whole = homes.length - (homes.length % lanes) || homes.length;
      // Lanes beyond the last member hold a copy of it that has ended.
      for (let slot = first + whole; slot < first + lanes; slot++) {
        this.copy(first, slot, slots.inputs);
        slots.reals[slots.status + slot] = 1;
      }
      this.advance(first, first + Math.max(whole, lanes));
      for (let k = whole - 1; k >= 0; k--) {
        if (slots.reals[slots.status + first + k] === 0) continue;
        this.copy(first + k, homes[k], slots.state);
        const last = homes.length - 1;
        if (k < last) this.copy(first + last, first + k, slots.inputs);
        homes[k] = homes[last];
        homes.pop();
      }
    }
  }

  private copy(from: number, to: number, firstColumn: number): void {
    const { reals, stride, end } = this.slots;
    for (let column = firstColumn; column < end; column += stride) reals[column + to] = reals[column + from];
  }
}
