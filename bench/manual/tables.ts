// The manual's tables, from the committed data.
import { type Entry, ratesOf, speedsOf, type Timing } from "../harness/results.js";
import { geometricMean, median } from "../harness/statistics.js";
import { figure, markdownTable, spread } from "./format.js";
import { deviceOf, PEER_TITLES } from "./names.js";

export type Results = Readonly<Record<string, readonly Entry[]>>;
type Column = readonly [title: string, cell: (entry: Entry) => string];

const distinct = <T>(values: readonly T[]): T[] => [...new Set(values)];
const count = (value: number): string => value.toLocaleString("en");
const middle = (values: readonly number[] | undefined): string => (values ? figure(median(values)) : "");
const rate = (timing?: Timing): string => middle(timing && ratesOf(timing));
const against = (entries: readonly Entry[], name: string) =>
  entries.filter(({ rival }) => rival?.name === name);
const meanSpeed = (entries: readonly Entry[]): string =>
  figure(geometricMean(entries.map((entry) => median(speedsOf(entry)))));
const errorOf = ({ targetError }: Entry): string => targetError?.toExponential() ?? "Equal steps";

const CASE: Column = ["Case", (entry) => `\`${entry.case}\``];
const DEVICE: Column = ["Device", deviceOf];
const ERROR: Column = ["Error", errorOf];
const METHOD: Column = ["Holonom's choice", ({ subject }) => subject.candidate ?? ""];
const MEMBERS: Column = ["Members", ({ subject }) => count(subject.members)];
const PEAK: Column = ["Peak memory (MB)", ({ subject }) => middle(subject.peakMegabytes)];
const RATE: Column = ["Members a second", ({ subject }) => rate(subject)];
const speed = (title: string): Column => [title, (entry) => spread(speedsOf(entry))];
const rates = (ours: string, theirs: string, ratio: string): Column[] => [
  [`${ours} (members a second)`, ({ subject }) => rate(subject)],
  [theirs, ({ rival }) => rate(rival)],
  speed(ratio),
];

/** A row for each entry. */
function listed(entries: readonly Entry[], columns: readonly Column[], withMean = false): string {
  const rows = entries.map((entry) => columns.map(([, cell]) => cell(entry)));
  if (withMean)
    rows.push(["**Geometric mean**", ...columns.slice(2).map(() => ""), `**${meanSpeed(entries)}**`]);
  return markdownTable(
    columns.map(([title]) => title),
    rows,
  );
}

/** A row for each case, and a column for each peer. Holonom's own cells are from the row's latest entry. */
export function byPeer(entries: readonly Entry[]): string {
  const peers = Object.keys(PEER_TITLES).filter((name) => against(entries, name).length > 0);
  const own = [CASE, METHOD, RATE];
  const rows = distinct(entries.map((entry) => entry.case)).map((name) => {
    const row = entries.filter((entry) => entry.case === name);
    const latest = row.reduce((one, other) => (other.date > one.date ? other : one));
    return [
      ...own.map(([, cell]) => cell(latest)),
      ...peers.map((peer) => spread(against(row, peer).flatMap(speedsOf))),
    ];
  });
  const means = peers.map((peer) => {
    const covered = against(entries, peer);
    if (covered.length < 2) return "";
    return `**${meanSpeed(covered)}**${covered.length < rows.length ? `, of these ${covered.length}` : ""}`;
  });
  return markdownTable(
    [...own.map(([title]) => title), ...peers.map((peer) => PEER_TITLES[peer])],
    [...rows, ["**Geometric mean**", "", "", ...means]],
  );
}

function machines(results: Results): string {
  const describe = ({ machine: { cpu, cores, node, compiler }, adapter }: Entry): string[] => [
    `${cpu}, ${cores} cores, Node ${node}, ${compiler}`,
    ...(adapter ? [`${adapter.software ? "A software adapter" : "A GPU"}: ${adapter.description}`] : []),
  ];
  const uses = Object.entries(results).flatMap(([name, entries]) =>
    entries.flatMap(describe).map((device) => ({ name, device })),
  );
  const rows = distinct(uses.map(({ device }) => device)).map((device) => {
    const names = distinct(uses.filter((use) => use.device === device).map(({ name }) => `\`${name}\``));
    return [device, names.length === Object.keys(results).length ? "All" : names.join(", ")];
  });
  return markdownTable(["Machine or adapter", "Benchmarks"], rows);
}

function versions(results: Results): string {
  const all = Object.values(results).flat();
  const rows = Object.entries(PEER_TITLES).map(([name, title]) => [
    title,
    `\`${name}\``,
    distinct(against(all, name).map(({ rival }) => rival?.version)).join(", "),
  ]);
  return markdownTable(["Tool", "Name in the command", "Version"], rows);
}

function headlines({ equations, bodies, robots, stiff }: Results): string {
  const row = (given: string, entries: readonly Entry[], problems?: string) => (peer: string) => {
    const covered = against(entries, peer);
    if (covered.length === 0) return [];
    const errors = distinct(covered.flatMap(({ targetError }) => targetError?.toExponential() ?? []));
    const which = problems ?? (covered.length > 1 ? `${covered.length} problems` : `\`${covered[0].case}\``);
    return [
      [given, PEER_TITLES[peer], which, errors.join(", ") || errorOf(covered[0]), `${meanSpeed(covered)}×`],
    ];
  };
  const robot = (name: string, title: string) =>
    row(
      "A URDF file",
      robots.filter((entry) => entry.case === name && entry.targetError === 1e-4),
      title,
    )("mujoco");
  return markdownTable(
    ["Both are given", "The other tool", "On", "Error", "Holonom's speed"],
    [
      ...["scipy", "diffrax", "odeint", "odeint-simd"].flatMap(row("The same ODEs", equations)),
      ...row(
        "A stiff DAE",
        stiff.filter(({ targetError }) => targetError === 1e-6),
      )("ida"),
      ...["exudyn", "mujoco"].flatMap(row("Bodies and joints", bodies)),
      ...robot("ur5", "The UR5 arm"),
      ...robot("solo12", "The Solo 12 quadruped"),
    ],
  );
}

/** What 10¹⁰ members would take at the rates of the largest study that was measured. */
function cluster(entries: readonly Entry[]): string {
  const [run, shard, merge] = ["run", "run --shard", "merge"].map(
    (name) => entries.findLast(({ subject }) => subject.name === name)?.subject,
  );
  if (!run?.bytesWritten || !shard || !merge) throw new Error("Run `npm run bench -- memory` first.");
  const time = (members: number, timing: Timing): number => members / median(ratesOf(timing));
  const bytes = median(run.bytesWritten) / run.members;
  return markdownTable(
    ["Part", "Working", "Takes"],
    [
      ["One such machine", `10¹⁰ / ${rate(run)}`, `${figure(time(1e10, run) / 3600)} hours`],
      ["1,000 shards, each on such a machine", `10⁷ / ${rate(shard)}`, `${figure(time(1e7, shard))} s`],
      [
        "The merge, which is one process",
        `10¹⁰ / ${rate(merge)}`,
        `${figure(time(1e10, merge) / 3600)} hours`,
      ],
      ["The shards", `10¹⁰ × ${figure(bytes)} bytes`, `${figure(10 * bytes)} GB`],
      ["With the merged copy", "Twice that", `${figure(bytes / 50)} TB`],
    ],
  );
}

function host(entries: readonly Entry[]): string {
  const row = (title: string, { seconds, mainShare, peakMegabytes }: Timing, speeds: readonly number[]) => [
    title,
    spread(seconds),
    spread(speeds),
    middle(mainShare?.map((share) => 100 * share)),
    middle(peakMegabytes),
  ];
  return markdownTable(
    ["Run", "Seconds", "Speed against the first row", "Main thread (% of CPU time)", "Peak memory (MB)"],
    [
      ...entries
        .slice(0, 1)
        .flatMap(({ rival }) => (rival ? [row(`Holonom at ${rival.version}, every row`, rival, [])] : [])),
      ...entries.map((entry) => row(`This version, ${entry.subject.name}`, entry.subject, speedsOf(entry))),
    ],
  );
}

const smallAndLarge = (measure: (timing: Timing) => number[] | undefined, title: string): Column => [
  title,
  ({ subject, rival }) => [subject, rival].map((timing) => middle(timing && measure(timing))).join("; "),
];

/** By the names that the pages ask for. */
export function tablesOf(results: Results): Record<string, string> {
  const of = (benchmark: string, name: string) => results[benchmark].filter((entry) => entry.case === name);
  const pendulums = of("memory", "double-pendulum");
  return {
    headlines: headlines(results),
    machines: machines(results),
    versions: versions(results),
    equations: byPeer(results.equations),
    shaders: `Holonom runs on ${distinct(results.shaders.map(deviceOf)).join(" and ")}.\n\n${byPeer(results.shaders)}`,
    bodies: byPeer(results.bodies),
    robots: listed(results.robots, [CASE, ERROR, METHOD, ...rates("Holonom", "MuJoCo", "Speed")]),
    stiff: listed(results.stiff, [ERROR, ...rates("Holonom", "IDA", "Speed")]),
    codes: listed(
      results.codes,
      [CASE, ["Method", ({ variant }) => `\`${variant}\``], ...rates("Native", "WebAssembly", "Speed")],
      true,
    ),
    uneven: listed(results.uneven, [DEVICE, ...rates("Random order", "Sorted", "Speed")]),
    representations: listed(results.representations, [
      CASE,
      ...rates("Joint coordinates", "Absolute form", "Speed"),
    ]),
    scaling: listed(results.scaling, [
      CASE,
      DEVICE,
      ["Method", ({ subject }) => `\`${subject.candidate?.split(", ").at(-1)}\``],
      smallAndLarge((timing) => timing.preparingSeconds, "Preparing, small; large (s)"),
      smallAndLarge(ratesOf, "Members a second, small; large"),
      speed("Cost of the large"),
    ]),
    switches: listed(results.switches, [CASE, DEVICE, ...rates("Without", "With", "Cost")]),
    pairs: listed(results.pairs, [DEVICE, ...rates("f32", "f32x2", "Cost")]),
    host: host(of("host", "one-step")),
    "cold-start": listed(of("host", "cold-start"), [
      MEMBERS,
      ["Seconds", ({ subject }) => spread(subject.seconds)],
    ]),
    keep: listed(of("memory", "keep"), [MEMBERS, PEAK, RATE]),
    memory: listed(pendulums, [["Command", ({ subject }) => `\`${subject.name}\``], MEMBERS, PEAK, RATE]),
    cluster: cluster(pendulums),
  };
}
