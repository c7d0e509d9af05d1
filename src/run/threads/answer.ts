// What a thread does with a task.

import type { OpenLibrary } from "../../backends/cpu/execute.js";
import { execute } from "../../backends/cpu/execute.js";
import type { CpuTask } from "../../backends/cpu/task.js";
import { packReals, unpackResult } from "../../backends/webgpu/packing.js";
import { Place } from "../../input/place.js";
import { encodeRows } from "../../results/encoding.js";
import { keptRows } from "../../results/kept-rows.js";
import { rowCount } from "../../results/rows.js";
import type { Solved } from "../../results/solved.js";
import { rowsOfSolved } from "../../results/solved.js";
import type { Design } from "../../sampling/design.js";
import { decode } from "../../simulation/host/decode.js";
import { gather, pickMembers, replaceRows } from "../../simulation/host/gather.js";
import { batchFor } from "../../simulation/host/kernel-call.js";
import type { Members } from "../../simulation/host/member-inputs.js";
import type { Outcome } from "../../simulation/host/outcome.js";
import { recycle, spareColumn } from "../../simulation/host/spare-columns.js";
import { forEachStretch } from "../../simulation/host/stretches.js";
import { runTask } from "../../simulation/host/task.js";
import { addCounts, countsOf } from "../counts.js";
import { summaryTrees } from "../study-summary.js";
import { largeBuffersIn } from "./buffers.js";
import type { BatchStage, Finished, Job, MembersTask, Planned, TaskState } from "./task.js";

/** What a thread has in Node, and not in a browser. */
export interface ThreadPlatform {
  readonly openLibrary?: OpenLibrary;
  checksum?(bytes: Uint8Array): number;
}

interface PreparedJob {
  readonly id: number;
  readonly newTree: ReturnType<typeof summaryTrees>;
  design?: Promise<Design>;
}

let prepared: PreparedJob | undefined;

function prepare({ id, subject }: Job): PreparedJob {
  if (prepared?.id !== id) prepared = { id, newTree: summaryTrees(subject) };
  return prepared;
}

/** Designs are loaded only by a run that needs them, since that takes longer than a small one does. */
async function designOf({ subject: { study, varied } }: Job): Promise<Design> {
  const { createDesign } = await import("../../sampling/design.js");
  const readFile = () => Promise.reject(new Error("A thread reads no table."));
  return createDesign({
    vary: study.vary ?? {},
    design: study.design,
    parameters: varied,
    place: new Place(),
    readFile,
  });
}

function countingFrom(first: number, column: Float64Array): Float64Array {
  for (let i = 0; i < column.length; i++) column[i] = first + i;
  return column;
}

async function membersOf(job: Job, { first, count, parameters }: Planned): Promise<Members> {
  const indices = countingFrom(first, spareColumn(count));
  if (parameters) return { count, indices, parameters };
  const own = prepare(job);
  own.design ??= designOf(job);
  const columns = job.subject.varied.map(() => spareColumn(count));
  (await own.design).fill(first, count, columns);
  return { count, indices, parameters: columns };
}

function checked(members: Members, outcome: Outcome, { retried }: Job): BatchStage {
  const rows: number[] = [];
  forEachStretch(outcome.status, (status, from, to) => {
    if (retried.includes(status)) for (let row = from; row < to; row++) rows.push(row);
  });
  if (rows.length === 0) return { stage: "solved", members, outcome };
  const tried = gather([outcome], { parts: new Uint8Array(rows.length), rows });
  return {
    stage: "failing",
    members,
    outcome,
    retried: { rows, members: pickMembers(members, rows), outcome: tried },
  };
}

/** Takes a batch as far as this thread can. */
async function advanced(
  batch: BatchStage,
  { job, kernel }: MembersTask,
  { openLibrary }: ThreadPlatform,
): Promise<BatchStage> {
  if (batch.stage === "planned") {
    const members = await membersOf(job, batch);
    if (!kernel) return { stage: "sampled", members };
    const given = batchFor(kernel.call, members);
    if ("words" in kernel)
      return { stage: "sampled", members, inputs: packReals(given.inputs, kernel.words) };
    return checked(
      members,
      decode(execute({ ...kernel.code, batch: given }, openLibrary), members, kernel.call.decoding),
      job,
    );
  }
  if (batch.stage === "run" && kernel && "words" in kernel)
    return checked(
      batch.members,
      decode(unpackResult(batch.result, kernel.words), batch.members, kernel.call.decoding),
      job,
    );
  if (batch.stage === "failing" && batch.mended) {
    const outcome = {
      ...replaceRows(batch.outcome, batch.retried.rows, batch.mended),
      attempts: batch.mended.attempts,
    };
    return { stage: "solved", members: batch.members, outcome };
  }
  return batch;
}

function withBatch(finished: Finished, solved: Solved, job: Job, platform: ThreadPlatform): Finished {
  const all = rowsOfSolved(solved, job.subject);
  const tree = prepare(job).newTree();
  tree.addPieces(finished.pieces);
  tree.addRows(all);
  const { rows, failed } = keptRows(all, job.subject.study.keep ?? Number.POSITIVE_INFINITY, finished.room);
  const encoded =
    rowCount(rows.members) > 0 || solved.members.indices[0] === job.first ? [encodeRows(rows)] : [];
  const checksums = new Map(finished.checksums);
  if (job.checksummed && platform.checksum)
    for (const buffer of largeBuffersIn(encoded))
      checksums.set(buffer, platform.checksum(new Uint8Array(buffer)));
  const counts = addCounts(finished.counts, countsOf(solved, job.counting));
  const leaving = largeBuffersIn(encoded);
  recycle([...largeBuffersIn(solved)].filter((buffer) => !leaving.has(buffer)));
  return {
    counts,
    pieces: tree.pieces,
    rows: [...finished.rows, ...encoded],
    checksums,
    room: finished.room - failed,
  };
}

async function advanceAll(task: MembersTask, platform: ThreadPlatform): Promise<TaskState> {
  recycle(task.spares ?? []);
  let { finished } = task.state;
  const batches: BatchStage[] = [];
  for (const given of task.state.batches) {
    const batch = await advanced(given, task, platform);
    if (batch.stage === "solved" && batches.length === 0)
      finished = withBatch(finished, batch, task.job, platform);
    else batches.push(batch);
  }
  return { finished, batches };
}

/** Gives the answer, and the buffers in it that can be moved. */
export async function answer(
  task: MembersTask | CpuTask,
  platform: ThreadPlatform = {},
): Promise<[object, ArrayBuffer[]]> {
  const result = "job" in task ? await advanceAll(task, platform) : await runTask(task, platform.openLibrary);
  return [result, [...largeBuffersIn(result)]];
}
