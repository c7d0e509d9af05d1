import type { Members } from "./member-inputs.js";
import type { Outcome, Records } from "./outcome.js";

/** Row i of a result is row `rows[i]` of part `parts[i]`. */
export interface Picks {
  readonly parts: ArrayLike<number>;
  readonly rows: ArrayLike<number>;
}

export function pickMembers({ indices, parameters }: Members, rows: ArrayLike<number>): Members {
  const picked = (column: Float64Array): Float64Array => Float64Array.from(rows, (row) => column[row]);
  return { count: rows.length, indices: picked(indices), parameters: parameters.map(picked) };
}

/** One outcome from the rows of several. */
export function gather(outcomes: readonly Outcome[], picks: Picks): Outcome {
  const { parts, rows } = picks;
  const column = (of: (outcome: Outcome) => ArrayLike<number>): Float64Array => {
    const sources = outcomes.map(of);
    const values = new Float64Array(rows.length);
    for (let i = 0; i < values.length; i++) values[i] = sources[parts[i]][rows[i]];
    return values;
  };
  return {
    status: new Int8Array(column(({ status }) => status)),
    solver: new Int8Array(column(({ solver }) => solver)),
    reached: column(({ reached }) => reached),
    steps: column(({ steps }) => steps),
    rejected: column(({ rejected }) => rejected),
    evaluations: column(({ evaluations }) => evaluations),
    drift: column(({ drift }) => drift),
    shift: column(({ shift }) => shift),
    unmetRow: column(({ unmetRow }) => unmetRow),
    diagnosticFlags: column(({ diagnosticFlags }) => diagnosticFlags),
    latestSwitch: column(({ latestSwitch }) => latestSwitch),
    outsideTables: column(({ outsideTables }) => outsideTables),
    unresolved: column(({ unresolved }) => unresolved),
    relaxed: column(({ relaxed }) => relaxed),
    outputs: outcomes[0].outputs.map((_, k) => column(({ outputs }) => outputs[k])),
    undefinedOutputs: outcomes[0].outputs.map((_, k) =>
      outcomes.some(({ undefinedOutputs }) => undefinedOutputs[k])
        ? new Uint8Array(
            column(({ undefinedOutputs, status }) => undefinedOutputs[k] ?? new Uint8Array(status.length)),
          )
        : undefined,
    ),
    records:
      outcomes[0].records &&
      gatherRecords(
        outcomes.map(({ records }) => records as Records),
        picks,
      ),
  };
}

function gatherRecords(sources: readonly Records[], { parts, rows }: Picks): Records {
  const starts = new Float64Array(rows.length + 1);
  const range = (i: number): [number, number] => [
    sources[parts[i]].starts[rows[i]],
    sources[parts[i]].starts[rows[i] + 1],
  ];
  for (let i = 0; i < rows.length; i++) starts[i + 1] = starts[i] + range(i)[1] - range(i)[0];
  const column = (of: (records: Records) => Float64Array): Float64Array => {
    const values = new Float64Array(starts[rows.length]);
    for (let i = 0; i < rows.length; i++)
      if (starts[i + 1] > starts[i]) values.set(of(sources[parts[i]]).subarray(...range(i)), starts[i]);
    return values;
  };
  return {
    starts,
    times: column(({ times }) => times),
    values: sources[0].values.map((_, k) => column(({ values }) => values[k])),
  };
}

/** An outcome with some of its rows taken from another, which has just those. */
export function replaceRows(outcome: Outcome, replaced: ArrayLike<number>, others: Outcome): Outcome {
  const { length } = outcome.status;
  const [parts, rows] = [new Uint8Array(length), new Uint32Array(length).map((_, i) => i)];
  for (let k = 0; k < replaced.length; k++) [parts[replaced[k]], rows[replaced[k]]] = [1, k];
  return gather([outcome, others], { parts, rows });
}
