import { latinHypercube } from "../cubes/latin-hypercube.js";
import { random } from "../cubes/random.js";
import { sobol } from "../cubes/sobol.js";
import { grid } from "./grid.js";
import type { DesignBuilder } from "./members.js";
import { morris } from "./morris.js";
import { saltelli } from "./saltelli.js";
import { sampled } from "./sampled.js";
import { table } from "./table.js";

export const designs = {
  grid,
  random: sampled(random),
  "latin-hypercube": sampled(latinHypercube),
  sobol: sampled(sobol),
  table,
  saltelli,
  morris,
} satisfies Record<string, DesignBuilder>;

export type DesignType = keyof typeof designs;

export const DESIGN_TYPES = Object.keys(designs) as DesignType[];
