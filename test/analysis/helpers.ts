import { strataOf } from "../../src/analysis/contributors/strata.js";
import { analysesFor } from "../../src/analysis/registry.js";
import { chunkSizeFor, SummaryTree } from "../../src/analysis/summary-tree.js";
import { decodeRows } from "../../src/results/decoding.js";
import { describe } from "../../src/results/description.js";
import { sampleMembers } from "../../src/sampling/designs/members.js";
import { designOf } from "../sampling/helpers.js";
import { ode } from "../support/run.js";

export const UNIT = { uniform: [0, 1] };

/** A study whose outputs are functions of the parameters alone. */
export const formulas = (vary, outputs, design) => ({
  model: ode({ y: 0 }, { y: 0 }, Object.fromEntries(Object.keys(vary).map((name) => [name, 0.5]))),
  vary,
  design,
  time: { end: 0 },
  outputs,
});

const ANGLE = { uniform: [-Math.PI, Math.PI] };
const ISHIGAMI = "sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)";

export const ishigami = (design) =>
  formulas({ x1: ANGLE, x2: ANGLE, x3: ANGLE }, { f: ISHIGAMI, shifted: `${ISHIGAMI} + 1e6` }, design);

/** Analyses the rows of a members table again, in batches of `length`. */
export function reanalyse(members, length = members.numRows, description = describe(members.schema)) {
  const analysis = analysesFor({ ...description, strata: description.varied.map(() => Float64Array.of(0)) });
  const tree = new SummaryTree(analysis, chunkSizeFor(description));
  for (const batch of members.batches) {
    for (let at = 0; at < batch.numRows; at += length) {
      tree.addRows(decodeRows({ members: batch.slice(at, Math.min(at + length, batch.numRows)) }));
    }
  }
  return analysis.conclude(tree.whole());
}

/** A summary of one column of values, which arrive `length` at a time. */
export function summarized(summarizer, values, chunkSize, length = values.length) {
  const tree = new SummaryTree(summarizer, chunkSize);
  for (let at = 0; at < values.length; at += length) {
    const f = values.subarray(at, at + length);
    const columns = { member: f.map((_, i) => at + i), f, status: new Int8Array(f.length) };
    tree.addRows({ members: new Map(Object.entries(columns)) });
  }
  return tree.whole();
}

export const columnOf = (rows, output, index, key = "value") =>
  rows.filter((row) => row.output === output && row.index === index).map((row) => row[key]);

/** The analyses of a design whose outputs are JavaScript functions, with no kernel. */
export async function analysisOf(vary, outputs, spec, rest = {}) {
  const design = await designOf(vary, spec);
  const subject = {
    study: { design: design.spec, ...rest },
    varied: design.names,
    outputs: Object.keys(outputs),
    comparisons: Object.keys(outputs).filter((name) => typeof outputs[name](...design.nominal) === "boolean"),
    recorded: [],
    mostRecords: 0,
    strata: design.distributions.map(strataOf),
    listLengths: design.distributions.map(({ list }) => list?.length),
  };
  const rowsOf = (first, end) => {
    const parameters = sampleMembers(design, first, end - first);
    const member = new Float64Array(end - first).map((_, i) => first + i);
    const point = [...design.nominal];
    const valuesOf = (f) =>
      member.map((_, i) => {
        for (let k = 0; k < point.length; k++) point[k] = parameters[k][i];
        return f(...point);
      });
    const columns = [
      ["member", member],
      ["status", new Int8Array(member.length)],
      ...design.names.map((name, k) => [name, parameters[k]]),
      ...Object.entries(outputs).map(([name, f]) => [name, valuesOf(f)]),
    ];
    return { members: new Map(columns) };
  };
  const treeFor = (analysis) => new SummaryTree(analysis, chunkSizeFor(subject));
  /** The rows of the table of one analysis. */
  const findings = (factory) => {
    const analysis = factory(subject);
    const tree = treeFor(analysis);
    tree.addRows(rowsOf(0, design.size));
    return Object.values(analysis.conclude(tree.whole()).tables)[0].rows;
  };
  return { subject, rowsOf, treeFor, findings };
}

/** For how many of 200 seeds something holds. */
export async function ofSeeds(holds) {
  let count = 0;
  for (let seed = 0; seed < 200; seed++) count += Number(await holds(seed));
  return count;
}
