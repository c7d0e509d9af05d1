import type { Task } from "../harness/task.js";
import { bodies, robots } from "./bodies.js";
import { codes } from "./codes.js";
import { equations, shaders } from "./equations.js";
import { host } from "./host.js";
import { memory } from "./memory.js";
import { pairs } from "./pairs.js";
import { representations } from "./representations.js";
import { scaling } from "./scaling.js";
import { stiff } from "./stiff.js";
import { switches } from "./switches.js";
import { uneven } from "./uneven.js";

export const BENCHMARKS: Readonly<Record<string, () => Task[] | Promise<Task[]>>> = {
  equations,
  bodies,
  robots,
  stiff,
  shaders,
  codes,
  uneven,
  representations,
  scaling,
  switches,
  pairs,
  host,
  memory,
};
