import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { distance, pick } from "./run.js";

/** A bundled model's data, to change. */
export const bundled = (name) =>
  parse(readFileSync(new URL(`../../studies/models/${name}.yaml`, import.meta.url), "utf8"));

export const TIGHT = { rtol: 1e-11, atol: 1e-11 };

/** names("top", "x y") is ["top.x", "top.y"]. */
export const names = (parts, labels) =>
  [parts].flat().flatMap((part) => labels.split(" ").map((label) => `${part}.${label}`));

export const MATRIX = "r11 r12 r13 r21 r22 r23 r31 r32 r33";

/** The largest difference between some columns of the rows and a table. */
export const errorIn = (rows, columns, wanted) =>
  distance(
    rows.map((row) => pick(row, columns)),
    wanted,
  );
