import { CASES, ERRORS } from "./cases.js";
import { PEERS } from "./solvers.js";

const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 });
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
const marks = (...results) =>
  (results.some((one) => one.extrapolated) ? "†" : "") + (results.some((one) => one.earlier) ? "‡" : "");

export const describeCandidate = ({ form, method, layout, real, mode }) =>
  [form, method, layout, real, mode && `${mode} mode`].filter(Boolean).join(", ");

export const describeAdapter = (adapter) =>
  adapter
    ? `${adapter.description}, ${adapter.software ? "a software adapter, not a GPU" : "a hardware GPU"}`
    : "none";

function comparison(results, precision) {
  const find = (solver, work) =>
    results.find((one) => one.solver === solver && one.case === work.name && one.precision === precision);
  const works = CASES.filter((work) => find("holonom", work));
  const peers = PEERS.filter(({ name }) => works.some((work) => find(name, work)));
  const ratio = (peer, work) => find("holonom", work).rate / find(peer.name, work).rate;
  const rows = works.map((work) => {
    const ours = find("holonom", work);
    const cells = peers.map((peer) => {
      const theirs = find(peer.name, work);
      if (!theirs) return "";
      const mode = theirs.candidate.mode ? `, ${theirs.candidate.mode} mode` : "";
      return `${figure(theirs.rate)} (**${figure(ratio(peer, work))}×**${marks(ours, theirs)}${mode})`;
    });
    return [
      work.name + (work.likeForLike ? " (like for like; not in the means)" : ""),
      figure(ours.rate) + marks(ours),
      ...cells,
    ];
  });
  const summaries = peers.map((peer) => {
    const ratios = works
      .filter((work) => !work.likeForLike && find(peer.name, work))
      .map((work) => ratio(peer, work));
    if (ratios.length === 0) return ["", "", ""];
    const mean = Math.exp(ratios.reduce((sum, value) => sum + Math.log(value), 0) / ratios.length);
    const [least, target] = [Math.min(...ratios), peer.targets[precision]];
    const isMet = mean >= target && least >= Math.min(1, target);
    return [`**${figure(mean)}×**`, `${figure(least)}×`, `${figure(target)}×, ${isMet ? "met" : "missed"}`];
  });
  const footer = ["Geometric mean", "Minimum", "Target"].map((label, k) => [
    label,
    "",
    ...summaries.map((cells) => cells[k]),
  ]);
  return (
    works.length > 0 && table(["Case", "holonom", ...peers.map(({ name }) => name)], [...rows, ...footer])
  );
}

const settings = (results) =>
  table(
    ["Case", "Column", "Solver", "Best candidate", "Tolerance or step", "Error", "Members", "Cold start (s)"],
    results.map((one) => [
      one.case,
      one.precision,
      one.solver + marks(one),
      describeCandidate(one.candidate),
      one.setting.toExponential(1),
      one.error.toExponential(1),
      one.members.toLocaleString("en"),
      one.cold?.toFixed(1) ?? "",
    ]),
  );

export function markdown({ cpu, node, adapter, versions, notes, results }) {
  const places = { f64: "holonom on the CPU in f64", f32: `holonom in f32 on ${describeAdapter(adapter)}` };
  const comparisons = Object.entries(ERRORS).flatMap(([precision, error]) => {
    const rows = comparison(results, precision);
    return rows ? [`### Error ${error.toExponential()}: ${places[precision]}`, rows] : [];
  });
  const blocks = [
    `${cpu}, Node ${node}. WebGPU: ${describeAdapter(adapter)}. Peers: ${Object.entries(versions)
      .map((pair) => pair.join(" "))
      .join(", ")}.`,
    "Members a second at equal RMS error, and holonom's speed over the peer's. lorenz-fixed compares equal steps instead. Peers run on the CPU, except wgsl and gpu.js in webgpu mode.",
    ...comparisons,
    results.some((one) => one.extrapolated) &&
      "† One side stopped short of the error; its rate is extrapolated by its order from the error below.",
    results.some((one) => one.earlier) &&
      "‡ The peer's time is from an earlier run. For tuning only, not for publication.",
    "### Settings and cold starts",
    "A cold start runs from a new process to the results of a few members, and includes compiling. That of diffrax, and the compile time of odeint, are kept from their first run.",
    settings(results),
    notes.map((note) => `- ${note}`).join("\n"),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
