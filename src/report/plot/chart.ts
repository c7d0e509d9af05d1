import { escaped } from "../html.js";
import type { Mark, Placement } from "./marks.js";
import type { Scale } from "./scale.js";

export interface Chart {
  readonly title: string;
  readonly x: Scale;
  readonly y: Scale;
  readonly xLabel: string;
  readonly yLabel?: string;
  readonly marks: readonly Mark[];
  readonly legend?: readonly (readonly [label: string, classes: string])[];
  readonly height?: number;
}

const WIDTH = 360;
const CHARACTER_WIDTH = 6.6;
const LONGEST_TICK = 20;

const tenths = (value: number): number => Math.round(10 * value) / 10;

export function chart({ title, x, y, xLabel, yLabel, marks, legend = [], height = 240 }: Chart): string {
  const longest = Math.min(LONGEST_TICK, Math.max(3, ...y.ticks.map(({ label }) => label.length)));
  const left = tenths((yLabel ? 26 : 10) + CHARACTER_WIDTH * longest);
  const [right, top, bottom] = [WIDTH - 14, 10, height - 40];
  const across = (value: number): number => tenths(left + (right - left) * x.fraction(value));
  const down = (value: number): number => tenths(bottom - (bottom - top) * y.fraction(value));
  const place: Placement = (point) => {
    const [a, d] = [across(point[0]), down(point[1])];
    return Number.isFinite(a + d) ? `${a} ${d}` : "";
  };
  const xTicks = x.ticks
    .map(({ value, label }) => ({ at: across(value), label }))
    .filter(({ at }) => Number.isFinite(at));
  const yTicks = y.ticks
    .map(({ value, label }) => ({ at: down(value), label }))
    .filter(({ at }) => Number.isFinite(at));
  const grid = [
    ...xTicks.map(({ at }) => `M${at} ${top}V${bottom}`),
    ...yTicks.map(({ at }) => `M${left} ${at}H${right}`),
  ];
  const keys = legend.map(
    ([label, classes]) => `<span><i class="${classes}"></i>${escaped(label, 60)}</span>`,
  );
  return [
    `<figure><figcaption>${escaped(title)}</figcaption>`,
    `<svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${escaped(title)}">`,
    `<path class="grid" d="${grid.join("")}"/><path class="axis" d="M${left} ${top}V${bottom}H${right}"/>`,
    ...xTicks.map(({ at, label }) => `<text x="${at}" y="${bottom + 15}">${escaped(label)}</text>`),
    ...yTicks.map(
      ({ at, label }) =>
        `<text class="end" x="${left - 5}" y="${at}" dy="4">${escaped(label, LONGEST_TICK)}</text>`,
    ),
    `<text class="label" x="${(left + right) / 2}" y="${height - 7}">${escaped(xLabel, 44)}</text>`,
    yLabel
      ? `<text class="label" transform="translate(11 ${(top + bottom) / 2})rotate(-90)">${escaped(yLabel, 30)}</text>`
      : "",
    ...marks.map((mark) => mark(place)),
    `</svg>${keys.length > 0 ? `<div class="legend">${keys.join("")}</div>` : ""}</figure>`,
  ].join("");
}
