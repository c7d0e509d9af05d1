import { escaped } from "../html.js";
import type { Mark, Placement } from "./marks.js";
import type { Scale } from "./scale.js";
import type { Label } from "./text.js";
import { fitted, spacedOut, widthOf } from "./text.js";

export interface Chart {
  readonly title: string;
  readonly x: Scale;
  readonly y: Scale;
  readonly xLabel: string;
  readonly yLabel?: string;
  /** A second axis, on the right. */
  readonly right?: Scale;
  readonly marks: readonly Mark[];
  readonly legend?: readonly (readonly [label: string, classes: string])[];
  readonly height?: number;
}

const WIDTH = 360;
const [TICK_SIZE, LABEL_SIZE] = [11, 12];
const LINE_HEIGHT = 14;
const WIDEST_TICK = 150;

const tenths = (value: number): number => Math.round(10 * value) / 10;

export function chart({
  title,
  x,
  y,
  right: second,
  xLabel,
  yLabel,
  marks,
  legend = [],
  height = 240,
}: Chart): string {
  const shown = (label: string): string => fitted(label, WIDEST_TICK, TICK_SIZE);
  const widest = (scale: Scale): number =>
    Math.max(20, ...scale.ticks.map(({ label }) => widthOf(shown(label), TICK_SIZE)));
  const left = tenths((yLabel ? 28 : 10) + widest(y));
  const [right, top, bottom] = [WIDTH - (second ? Math.ceil(widest(second)) + 8 : 14), 10, height - 42];
  const across = (value: number): number => tenths(left + (right - left) * x.fraction(value));
  const down = (value: number): number => tenths(bottom - (bottom - top) * y.fraction(value));
  const place: Placement = (point) => {
    const [a, d] = [across(point[0]), down(point[1])];
    return Number.isFinite(a + d) ? `${a} ${d}` : "";
  };
  const xTicks = spacedOut(
    x.ticks.map(({ value, label }) => ({ at: across(value), label, size: widthOf(label, TICK_SIZE) })),
    WIDTH,
  );
  const upright = ({ ticks, fraction }: Scale): Label[] =>
    spacedOut(
      ticks.map(({ value, label }) => ({
        at: tenths(bottom - (bottom - top) * fraction(value)),
        label: shown(label),
        size: LINE_HEIGHT,
      })),
      height,
      0,
    );
  const yTicks = upright(y);
  const [middle, centre] = [tenths((left + right) / 2), (top + bottom) / 2];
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
    ...xTicks.map(({ at, label }) => `<text x="${at}" y="${bottom + 19}">${escaped(label)}</text>`),
    ...yTicks.map(
      ({ at, label }) =>
        `<text class="end" x="${tenths(left - 5)}" y="${at}" dy="4">${escaped(label)}</text>`,
    ),
    ...(second ? upright(second) : []).map(
      ({ at, label }) => `<text class="start" x="${right + 5}" y="${at}" dy="4">${escaped(label)}</text>`,
    ),
    `<text class="label" x="${middle}" y="${height - 5}">${escaped(fitted(xLabel, right - left, LABEL_SIZE))}</text>`,
    yLabel
      ? `<text class="label" transform="translate(13 ${centre})rotate(-90)">${escaped(fitted(yLabel, bottom - top, LABEL_SIZE))}</text>`
      : "",
    ...marks.map((mark) => mark(place)),
    `</svg>${keys.length > 0 ? `<div class="legend">${keys.join("")}</div>` : ""}</figure>`,
  ].join("");
}
