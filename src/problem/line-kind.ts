/**
 * What a line of a model's picture stands for. A `link` is a body, a rod or a line of `draw`, and an `outline` is a wheel, a box or
 * another thin line. A `joint` or a `spring` goes from its point on one body to that on the other, and a `weld` is a joint that is
 * shown only if it is at fault. `mass` and `ground` are single points.
 */
export type LineKind = "link" | "outline" | "joint" | "weld" | "spring" | "mass" | "ground";
