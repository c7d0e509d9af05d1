import { type Expr, gt, select } from "../symbolic/expr.js";

/** How a member can end. In a kernel the code is the position here plus one, and 0 is "running". */
export const STATUSES = [
  "ok",
  "stopped",
  "not_assembled",
  "singular",
  "diverged",
  "step_too_small",
  "max_steps",
  "no_convergence",
  "chattering",
  "no_equilibrium",
] as const;

export type Status = (typeof STATUSES)[number];

export const codeOf = (status: Status): number => STATUSES.indexOf(status) + 1;
/** The code with which an explicit method hands a member on to an implicit one. It never reaches a table. */
export const STIFF = STATUSES.length + 1;

const LAST_SUCCESS = codeOf("stopped");
export const isSuccess = (code: number): boolean => code <= LAST_SUCCESS;

/**
 * A fault is what went wrong in one operation, as a status code, or 0 if all is well. It becomes the
 * member's status only if nothing, such as a shorter step, can mend it.
 */
export const faultUnless = (condition: Expr, status: Status): Expr => select(condition, 0, codeOf(status));

export const firstFault = (...faults: Expr[]): Expr =>
  faults.reduceRight((later, fault) => (later.value === 0 ? fault : select(gt(fault, 0), fault, later)));
