// What the harness asks of anything that it times.

/** Errors are measured on this many evenly spaced members of an ensemble, whose size is 16 k + 1. */
export const CHECKED = 17;

/** For each output, its values in the checked members. A failed member has NaN. */
export type Columns = readonly (readonly number[])[];

/** What one run measured. */
export interface Measures {
  /** From parameters to results in memory; or of a command, from its start to its end. */
  readonly seconds: number;
  /** Planning and compiling, which `seconds` leaves out. */
  readonly preparingSeconds?: number;
  readonly peakMegabytes?: number;
  /** The main thread's part of the process's CPU time. */
  readonly mainShare?: number;
  readonly bytesWritten?: number;
}

export interface Solver {
  /** The setting is a tolerance, or a step. */
  solve(members: number, setting: number): Promise<Measures & { readonly columns: Columns }>;
  close?(): void;
}

/** One way for a tool to solve a problem: a method, a form of the equations, a layout. */
export interface Candidate {
  readonly label: string;
  /** All that its errors depend on, apart from the tool's version. It is the key to the tuned setting. */
  readonly identity: unknown;
  /** Present if the setting is a step and not a tolerance. */
  readonly fixed?: { readonly order: number; readonly end: number };
  /** The least tolerance that it takes. */
  readonly tightest?: number;
  /** It solves this many members at once, so ensembles are made to fill whole chunks. A multiple of 16. */
  readonly chunk?: number;
  readonly mostMembers?: number;
  /** Each run has a start of its own, which a longer run must outweigh. */
  readonly startsAfresh?: boolean;
  open(): Solver;
}

export interface Side {
  readonly name: string;
  /** Installs or checks the tool, and gives its version. */
  setUp(): string;
  readonly candidates: readonly Candidate[];
}

/** The checked members' values among those of a whole ensemble. */
export const checkedOf = <T>(all: ArrayLike<T>): T[] =>
  Array.from({ length: CHECKED }, (_, i) => all[(i * (all.length - 1)) / (CHECKED - 1)]);
