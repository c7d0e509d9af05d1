import { BAUMGARTE } from "./baumgarte.js";
import { BRAUN_GOLDFARB } from "./braun-goldfarb.js";
import { NONE } from "./none.js";
import { POST } from "./post.js";
import { PROJECTION } from "./projection.js";
import type { Stabilization } from "./stabilizer.js";

/** The first is the default. */
export const STABILIZATIONS: Readonly<Record<string, Stabilization>> = {
  post: POST,
  projection: PROJECTION,
  baumgarte: BAUMGARTE,
  "braun-goldfarb": BRAUN_GOLDFARB,
  none: NONE,
};
