// A kernel keeps time as a whole number of ticks since the start, and a fraction of one. That gives
// f32 a clock of 44 bits with no error term for a compiler to fold away. A fixed step is one tick,
// so its clock counts exactly. The host converts to and from times, in f64.

import type { Builder, VectorVariable } from "../../kernel/builder.js";
import type { Precision } from "../../kernel/precision.js";
import { add, type Expr, floor, isConstant, mul, opaque, sub } from "../../symbolic/expr.js";
import type { Vector } from "../../symbolic/vector.js";
import type { KernelInputs } from "../host/kernel-inputs.js";
import type { Schedule, Settings } from "../simulation.js";
import type { Ticks } from "./ticks.js";
import { instantPart } from "./ticks.js";

/** Whole ticks, then the fraction. */
export type Instant = Vector;

const TICKS_IN_A_RUN = 2 ** 20;

/** Ticks from a to b. `floor` changes nothing, but stops a compiler from adding the fractions in first. */
export const ticksBetween = (a: Instant, b: Instant): Expr =>
  add(floor(sub(b[0], a[0])), opaque(sub(b[1], a[1])));

export function later([ticks, fraction]: Instant, by: Expr): Instant {
  const sum = add(fraction, opaque(sub(by, floor(by))));
  return [add(ticks, add(floor(by), floor(sum))), sub(sum, floor(sum))];
}

/** Ascending times in the shared table, and a member's place among them. */
export interface Cursor {
  readonly position: Expr;
  readonly next: Instant;
  moveTo(position: Expr): void;
}

export class Clock {
  /** The length of a tick. */
  readonly tick: Expr;
  private closeness: Expr | undefined;

  constructor(
    private readonly schedule: Schedule,
    private readonly kernelInputs: KernelInputs,
    private readonly precision: Precision,
  ) {
    this.tick = kernelInputs.uniform((settings) => this.tickFor(settings));
  }

  tickFor({ step }: Settings): number {
    const span = this.schedule.latestEnd - this.schedule.start;
    return step ?? (span > 0 ? 2 ** Math.ceil(Math.log2(span / TICKS_IN_A_RUN)) : 1);
  }

  /** The ticks of an absolute time, exactly as a kernel in f64 has them. */
  ticksUntil(time: number, settings: Settings): number {
    const ticks = this.ticksFor(settings);
    return instantPart(time, 0, ticks) + instantPart(time, 1, ticks);
  }

  elapsed([ticks, fraction]: Instant): Expr {
    return mul(add(ticks, fraction), this.tick);
  }

  /** Ticks within which two instants are one, such as 3 · 0.1 and 0.3. It allows for the sum of many periods. */
  get coincidence(): Expr {
    this.closeness ??= this.kernelInputs.uniform(
      (settings) =>
        (this.precision.name === "f32" ? 1e-3 : 1e-6) +
        (16 * Number.EPSILON * Math.abs(this.schedule.start)) / this.tickFor(settings),
    );
    return this.closeness;
  }

  /** An absolute time, which may depend on the varied parameters. */
  instant(time: Expr, origin = this.schedule.start): Instant {
    return [0, 1].map((part) =>
      isConstant(time)
        ? this.kernelInputs.uniform((settings) =>
            instantPart(time.value, part, this.ticksFor(settings, origin)),
          )
        : this.kernelInputs.input((settings) => ({
            kind: "instant",
            time: this.kernelInputs.formula(time),
            part,
            ticks: this.ticksFor(settings, origin),
          })),
    );
  }

  /** A length of time, in whole ticks and a fraction. */
  duration(time: Expr): Instant {
    return this.instant(time, 0);
  }

  cursor(kernel: Builder, times: ArrayLike<number>): Cursor {
    const first = this.kernelInputs.section((settings) => {
      const ticks = this.ticksFor(settings);
      const entry = (k: number): number =>
        instantPart(times[k >> 1] ?? Number.POSITIVE_INFINITY, k % 2, ticks);
      return Float64Array.from({ length: 2 * times.length + 2 }, (_, k) => entry(k));
    });
    const position = kernel.variable();
    const next: VectorVariable = kernel.vector(2);
    return {
      get position() {
        return position.value;
      },
      get next() {
        return next.value;
      },
      moveTo(index) {
        position.set(index);
        next.set([0, 1].map((part) => kernel.lookup(add(first, add(mul(2, index), part)))));
      },
    };
  }

  private ticksFor(settings: Settings, origin = this.schedule.start): Ticks {
    return { origin, tick: this.tickFor(settings), single: this.precision.name === "f32" };
  }
}
