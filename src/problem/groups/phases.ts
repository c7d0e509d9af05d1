// An angle that may make any number of turns, held as a phase and a count of periods so that its sine keeps all its digits.

import type { Expr } from "../../symbolic/expr.js";
import { add, mul, ONE, opaque, round, sub, TRUE, ZERO } from "../../symbolic/expr.js";
import type { Vector } from "../../symbolic/vector.js";
import type { Space } from "../space.js";

/** That of a quaternion, whose sign a single turn would change. */
const PERIOD = 4 * Math.PI;

export const wholeAngle = ([phase, periods]: Vector): Expr => add(phase, mul(PERIOD, periods));

export const phases: Space = {
  size: 2,
  dimension: 1,
  retract([phase, periods], [turn]) {
    const moved = add(phase, turn);
    const passed = round(mul(1 / PERIOD, moved));
    return [sub(moved, mul(PERIOD, passed)), add(periods, passed)];
  },
  localCoordinates: (from, to) => [wholeAngle([sub(to[0], from[0]), sub(to[1], from[1])])],
  dexpInv: (_, velocity) => velocity,
  pointRate: (_, [rate]) => [rate, ZERO],
  lost(from, to, [turn]) {
    const moved = wholeAngle([opaque(to[0]), sub(to[1], from[1])]);
    return [sub(opaque(turn), opaque(sub(opaque(moved), from[0])))];
  },
  magnitude: () => [ONE],
  admits: () => TRUE,
  essential: ([phase]) => [phase],
};
