// A panel for each case: each solver's measured rate against its measured error.
import { type Entry, ratesOf } from "../harness/results.js";
import { median } from "../harness/statistics.js";
import { deviceOf, PEER_TITLES } from "./names.js";

const COLOURS = { holonom: "#000", diffrax: "#0072b2", odeint: "#d55e00", scipy: "#009e73" };
const [WIDTH, HEIGHT, COLUMNS, TOP] = [300, 230, 3, 50];
const MIDDLE = 'text-anchor="middle"';

const text = (x: number, y: number, words: string, more = ""): string =>
  `<text x="${x}" y="${y}" ${more}>${words.replace(/[<&]/g, " ")}</text>`;

function logAxis(values: readonly number[], from: number, to: number) {
  const logs = values.map(Math.log10);
  const [low, high] = [Math.floor(Math.min(...logs)), Math.floor(Math.max(...logs)) + 1];
  const at = (value: number) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / (high - low));
  const powers = Array.from({ length: high - low + 1 }, (_, k) => low + k).filter(
    (power) => high - low < 7 || power % 2 === 0,
  );
  return { at, ticks: powers.map((power) => [at(10 ** power), `1e${power}`] as const) };
}

/** One for each solver and error. */
function pointsOf(entries: readonly Entry[]) {
  const points = entries.flatMap(({ subject, rival, adapter }) =>
    [subject, rival].flatMap((timing) =>
      timing?.error
        ? { name: timing.name, error: timing.error, rate: median(ratesOf(timing)), hollow: Boolean(adapter) }
        : [],
    ),
  );
  return [...new Map(points.map((point) => [`${point.name} ${point.hollow}`, point])).values()];
}

function panel(title: string, entries: readonly Entry[]): string {
  const points = pointsOf(entries);
  const [left, right, top, bottom] = [55, WIDTH - 20, 25, HEIGHT - 40];
  const x = logAxis(
    points.map(({ error }) => error),
    left,
    right,
  );
  const y = logAxis(
    points.map(({ rate }) => rate),
    bottom,
    top,
  );
  const series = Object.entries(COLOURS).flatMap(([solver, colour]) => {
    const own = points.filter(({ name }) => name === solver);
    return [
      `<polyline points="${own.map(({ error, rate }) => `${x.at(error)},${y.at(rate)}`).join(" ")}" fill="none" stroke="${colour}"/>`,
      ...own.map(
        ({ error, rate, hollow }) =>
          `<circle cx="${x.at(error)}" cy="${y.at(rate)}" r="3.5" stroke="${colour}" fill="${hollow ? "#fff" : colour}"/>`,
      ),
    ];
  });
  return [
    text((left + right) / 2, 15, title, `${MIDDLE} font-weight="bold"`),
    ...x.ticks.map(
      ([at, label]) =>
        `<path d="M${at} ${top}V${bottom}" stroke="#ddd"/>${text(at, bottom + 14, label, MIDDLE)}`,
    ),
    ...y.ticks.map(
      ([at, label]) =>
        `<path d="M${left} ${at}H${right}" stroke="#ddd"/>${text(left - 5, at + 4, label, 'text-anchor="end"')}`,
    ),
    text((left + right) / 2, bottom + 29, "RMS error", MIDDLE),
    text(-(top + bottom) / 2, 18, "members a second", `${MIDDLE} transform="rotate(-90)"`),
    ...series,
  ].join("\n");
}

export function workPrecisionPlot(all: readonly Entry[]): string {
  const entries = all.filter(({ targetError }) => targetError);
  const cases = [...new Set(entries.map((entry) => entry.case))];
  const adapters = new Set(entries.filter(({ adapter }) => adapter).map(deviceOf));
  const [width, height] = [COLUMNS * WIDTH, TOP + HEIGHT * Math.ceil(cases.length / COLUMNS)];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="11">`,
    `<title>Work against precision</title><rect width="${width}" height="${height}" fill="#fff"/>`,
    ...Object.entries(COLOURS).map(([name, colour], k) =>
      text(20 + 160 * k, 18, `● ${PEER_TITLES[name] ?? name}`, `fill="${colour}" font-size="13"`),
    ),
    text(
      20,
      37,
      `Filled: holonom on the CPU in f64. Hollow: holonom on ${[...adapters].join(" and ")} in f32. The others are always on the CPU.`,
    ),
    ...cases.map((name, k) => {
      const offset = [WIDTH * (k % COLUMNS), TOP + HEIGHT * Math.floor(k / COLUMNS)];
      return `<g transform="translate(${offset})">${panel(
        name,
        entries.filter((entry) => entry.case === name),
      )}</g>`;
    }),
    "</svg>\n",
  ].join("\n");
}
