// Solves members as the kernel asks for their steps. A member that meets `stop_when` is solved no further.
import type { HostStepSource } from "../../backends/cpu/execute.js";
import { codeOf } from "../../kernel/status.js";
import { Solution } from "../../linear-dae/solve.js";
import { FIELDS, type Field, LANES, type ReplayJob, SLOTS, slotWidth } from "./ring.js";

class Lane {
  private readonly solution: Solution;
  /** The ticks of each stop by its time, so that a segment ends exactly where the kernel's does. */
  private readonly stops: ReadonlyMap<number, number>;
  private written = 0;
  private rejected = 0;
  private exhausted = false;

  constructor(
    private readonly job: ReplayJob,
    member: number,
  ) {
    const end = job.ends[member];
    const breakpoints = [...job.sharedBreakpoints, ...job.ownBreakpoints.map((column) => column[member])];
    const stops = [...breakpoints.filter((ticks) => ticks > 0 && ticks < end).sort((a, b) => a - b), end];
    this.stops = new Map(stops.map((ticks) => [ticks * job.tick, ticks]));
    const parameters = job.parameters.map((column) => column[member]);
    this.solution = new Solution(job.task, parameters, [...this.stops.keys()]);
  }

  refill(ring: Float64Array, taken: number): void {
    const { solution, job } = this;
    const width = ring.length / SLOTS;
    for (; !this.exhausted && this.written < taken + SLOTS; this.written++) {
      const piece = solution.next();
      this.exhausted = !piece;
      this.rejected += piece?.rejected ?? 0;
      const header: Record<Field, number> = {
        fault: piece ? 0 : codeOf(solution.failure ?? "ok"),
        diagnosticFlags: solution.diagnosticFlags,
        end: piece ? (this.stops.get(piece.end) ?? piece.end / job.tick) : 0,
        h: piece?.size ?? 1,
        rejected: this.rejected,
        evaluations: solution.coefficients.evaluations,
        drift: solution.drift,
        shift: solution.shift,
        endsSegment: Number(solution.endsOnSwitch),
        latest: solution.latest,
      };
      const first = (this.written % SLOTS) * width;
      ring.fill(0, first, first + width);
      for (const [k, field] of FIELDS.entries()) ring[first + k] = header[field];
      for (const [k, row] of piece?.powers.entries() ?? [])
        ring.set(row, first + FIELDS.length + k * row.length);
    }
  }
}

/** The rings are the last section of the table. */
export function hostStepSource(job: ReplayJob): HostStepSource {
  const length = SLOTS * slotWidth(job.task.program.start.length, job.task.hostIntegrator.degree);
  const lanes: Lane[] = [];
  const ringOf = (table: Float64Array, member: number): Float64Array =>
    table.subarray(table.length - (LANES - (member % LANES)) * length).subarray(0, length);
  return {
    // A pass takes one step at most.
    passes: SLOTS,
    lanes: LANES,
    begin(member, table) {
      lanes[member % LANES] = new Lane(job, member);
      lanes[member % LANES].refill(ringOf(table, member), 0);
    },
    refill(member, table, result) {
      lanes[member % LANES].refill(ringOf(table, member), result(job.stepsColumn));
    },
  };
}
