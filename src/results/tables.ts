import type { Data, RecordBatch } from "apache-arrow";
import { STATUSES } from "../dynamics/status.js";
import type { Members } from "../simulation/feeds.js";
import type { Outcome } from "../simulation/outcome.js";
import type { Simulation } from "../simulation/simulation.js";
import { categories, integers, reals, recordBatch } from "./arrow.js";
import { FORMAT } from "./columns.js";

/** The rows that one batch of members adds to the tables. */
export interface ResultBatch {
  readonly members: RecordBatch;
  /** Present if the study has `record`. */
  readonly trajectories?: RecordBatch;
}

const named = (names: readonly string[], columns: readonly Float64Array[]): [string, Data][] =>
  names.map((name, i) => [name, reals(columns[i])]);

export class TableMaker {
  private readonly metadata: Map<string, string>;
  private readonly status = categories(STATUSES, 0);
  private readonly solver: (indices: Int8Array) => Data;

  private readonly simulation: Simulation;
  private readonly notUnique: ReadonlySet<string>;

  constructor(
    {
      simulation,
      study,
      notUnique,
    }: { simulation: Simulation; study: unknown; notUnique: ReadonlySet<string> },
    solver: string,
  ) {
    this.simulation = simulation;
    this.notUnique = notUnique;
    this.metadata = new Map([
      ["holonom.format", String(FORMAT)],
      ["holonom.study", JSON.stringify(study)],
    ]);
    this.solver = categories([solver], 1);
  }

  batch(members: Members, outcome: Outcome): ResultBatch {
    const { varied, outputs, recording } = this.simulation;
    const { indices } = members;
    const statuses = new Int8Array(members.count);
    for (let i = 0; i < members.count; i++) statuses[i] = outcome.status[i] - 1;
    const rows = recordBatch(
      [
        ["member", integers(indices)],
        ...named(
          varied.map(({ name }) => name),
          members.parameters,
        ),
        ...named(
          outputs.map(({ name }) => name),
          outcome.outputs,
        ),
        ["status", this.status(statuses)],
        ["t_reached", reals(outcome.reached)],
        ["steps", integers(outcome.steps)],
        ["rejected", integers(outcome.rejected)],
        ["drift", reals(outcome.drift)],
        ["assembly_shift", reals(outcome.shift)],
        ["solver", this.solver(new Int8Array(members.count))],
      ],
      this.metadata,
      this.notUnique,
    );
    if (!recording || !outcome.records) return { members: rows };

    const { starts, times, values } = outcome.records;
    const owners = new Float64Array(times.length);
    for (let i = 0; i < members.count; i++) owners.fill(indices[i], starts[i], starts[i + 1]);
    const columns: [string, Data][] = [
      ["member", integers(owners)],
      ["t", reals(times)],
      ...named(recording.names, values),
    ];
    return { members: rows, trajectories: recordBatch(columns, this.metadata, this.notUnique) };
  }
}
