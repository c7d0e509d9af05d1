// A panel for each case: each solver's measured rate against its measured error, with nothing extrapolated.
import { CASES } from "./cases.js";
import { HOLONOM, PEERS } from "./solvers.js";
import { describeAdapter } from "./table.js";

const COLOURS = ["#000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888"];
const [WIDTH, HEIGHT, COLUMNS, TOP] = [300, 230, 3, 50];
const SOLVERS = [HOLONOM, ...PEERS].map(({ name }, k) => ({ name, colour: COLOURS[k] }));

const text = (x, y, words, more = "") =>
  `<text x="${x}" y="${y}" ${more}>${words.replace(/[<&]/g, " ")}</text>`;
const MIDDLE = 'text-anchor="middle"';

function logAxis(values, from, to) {
  const logs = values.map(Math.log10);
  const [low, high] = [Math.floor(Math.min(...logs)), Math.floor(Math.max(...logs)) + 1];
  const at = (value) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / (high - low));
  const powers = Array.from({ length: high - low + 1 }, (_, k) => low + k).filter(
    (power) => high - low < 7 || power % 2 === 0,
  );
  return { at, ticks: powers.map((power) => [at(10 ** power), `1e${power}`]) };
}

function panel(name, results) {
  const rate = ({ members, seconds }) => members / seconds;
  const [left, right, top, bottom] = [55, WIDTH - 20, 25, HEIGHT - 40];
  const x = logAxis(
    results.map(({ error }) => error),
    left,
    right,
  );
  const y = logAxis(results.map(rate), bottom, top);
  const series = SOLVERS.flatMap(({ name: solver, colour }) => {
    const points = results
      .filter((one) => one.solver === solver)
      .map((one) => [x.at(one.error), y.at(rate(one)), one.precision]);
    return [
      `<polyline points="${points.map(([a, b]) => `${a},${b}`).join(" ")}" fill="none" stroke="${colour}"/>`,
      ...points.map(
        ([a, b, precision]) =>
          `<circle cx="${a}" cy="${b}" r="3.5" stroke="${colour}" fill="${precision === "f64" ? colour : "#fff"}"/>`,
      ),
    ];
  });
  return [
    text((left + right) / 2, 15, name, `${MIDDLE} font-weight="bold"`),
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

export function workPrecisionPlot({ results, adapter }) {
  const works = CASES.filter(
    (work) => !work.likeForLike && !work.step && results.some((one) => one.case === work.name),
  );
  const [width, height] = [COLUMNS * WIDTH, TOP + HEIGHT * Math.ceil(works.length / COLUMNS)];
  const shown = SOLVERS.filter(({ name }) =>
    results.some((one) => one.solver === name && works.some((work) => work.name === one.case)),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="11">`,
    `<title>Work against precision</title><rect width="${width}" height="${height}" fill="#fff"/>`,
    ...shown.map(({ name, colour }, k) =>
      text(20 + 90 * k, 18, `● ${name}`, `fill="${colour}" font-size="13"`),
    ),
    text(
      20,
      37,
      `Filled: the f64 column. Hollow: the f32 column, with holonom on ${describeAdapter(adapter)}.`,
    ),
    ...works.map(({ name }, k) => {
      const offset = [WIDTH * (k % COLUMNS), TOP + HEIGHT * Math.floor(k / COLUMNS)];
      return `<g transform="translate(${offset})">${panel(
        name,
        results.filter((one) => one.case === name),
      )}</g>`;
    }),
    "</svg>\n",
  ].join("\n");
}
