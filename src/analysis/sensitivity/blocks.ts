import type { Description } from "../../results/description.js";
import { codesIn, firstWhere, isFailure, realsIn } from "../../results/rows.js";
import type { Chunk, Summarizer } from "../summarizer.js";
import type { Estimator } from "./estimator.js";
import type { Resampling } from "./grouped-sums.js";
import { type GroupedSums, Grouping } from "./grouped-sums.js";
import type { HistorySums } from "./histories.js";
import { Histories } from "./histories.js";

const FOR_OUTPUTS = { groups: 256, resamples: 500 };
/** There may be thousands of recorded times, so each gets less. */
const FOR_RECORDS = { groups: 32, resamples: 100 };

export interface BlockSums {
  /** Members seen, and the failed ones among them. */
  readonly members: number;
  readonly failed: number;
  /** False if a block is not whole, or its parameters break the design's pattern. */
  readonly followsDesign: boolean;
  readonly outputs: readonly GroupedSums[];
  readonly histories: HistorySums;
}

/** Adds each sound block of the design to the sums. */
export class Blocks implements Summarizer<BlockSums> {
  readonly grouping: Grouping;
  readonly histories: Histories | undefined;

  constructor(
    private readonly description: Description,
    readonly estimator: Estimator,
  ) {
    const { study, recorded } = description;
    const seed = study.design.seed ?? 0;
    // Saltelli's base samples are Sobol points, and Morris's trajectories independent.
    const resampling = (sizes: typeof FOR_OUTPUTS): Resampling | undefined =>
      study.design.type === "morris" ? { ...sizes, seed } : undefined;
    this.grouping = new Grouping(estimator, resampling(FOR_OUTPUTS));
    // A convergence study records its levels, not its reference solutions.
    if (recorded.length > 0 && study.convergence === undefined)
      this.histories = new Histories(new Grouping(estimator, resampling(FOR_RECORDS)), recorded.length);
  }

  of({ first, end, rows: { members, reference, trajectories } }: Chunk): BlockSums {
    const { description, estimator, grouping } = this;
    const { rows } = estimator;
    const table = reference ?? members;
    const status = codesIn(table, "status");
    const [parameters, values] = [description.varied, description.outputs].map((names) =>
      names.map((name) => realsIn(table, name)),
    );
    const [owners, ...records] =
      this.histories && trajectories
        ? ["member", "t", ...description.recorded].map((name) => realsIn(trajectories, name))
        : [];
    const outputs = values.map(() => grouping.empty(end / rows));
    const recordedEnd = Math.min(end, description.study.record?.members ?? end);
    const histories: HistorySums = { byTime: new Map(), overflowed: false };
    const [y, starts] = [new Float64Array(rows), new Float64Array(rows + 1)];
    const inBlock = (column: Float64Array, at: number): Float64Array => {
      for (let row = 0; row < rows; row++) y[row] = column[at + row];
      return y;
    };

    let [failed, followsDesign] = [0, first % rows === 0 && end % rows === 0];
    for (let at = 0, block = first / rows; followsDesign && at < status.length; at += rows, block++) {
      for (let k = 0; k < parameters.length; k++)
        followsDesign &&= estimator.fits(inBlock(parameters[k], at), k, block);
      const failedBefore = failed;
      for (let row = 0; row < rows; row++) if (isFailure(status[at + row])) failed++;
      if (failed > failedBefore) continue;
      for (let k = 0; k < values.length; k++) grouping.add(outputs[k], inBlock(values[k], at), block);
      if (!owners?.length) continue;
      for (let row = 0; row <= rows; row++)
        starts[row] = firstWhere(owners, (member) => member >= first + at + row);
      this.histories?.addBlock(histories, records, starts, block, recordedEnd / rows);
    }
    return { members: end - first, failed, followsDesign, outputs, histories };
  }

  merge(earlier: BlockSums, later: BlockSums): BlockSums {
    return {
      members: earlier.members + later.members,
      failed: earlier.failed + later.failed,
      followsDesign: earlier.followsDesign && later.followsDesign,
      outputs: earlier.outputs.map((sums, k) => this.grouping.merge(sums, later.outputs[k])),
      histories: this.histories?.merge(earlier.histories, later.histories) ?? earlier.histories,
    };
  }
}
