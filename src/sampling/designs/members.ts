import type { Place } from "../../input/place.js";
import type { Correlation } from "../copula.js";
import { type Distribution, median } from "../distributions/distribution.js";
import type { Groups } from "./groups.js";

/** What every type of design yields. */
export interface Members {
  readonly size: number;
  /** Keys of the resolved design, such as a `size` that counts something other than members. */
  readonly resolved?: DesignOptions & { readonly size?: number };
  /** The varied parameters, in column order. */
  readonly names: readonly string[];
  /** The text of each member's row in a table, if it has any. */
  readonly labels?: readonly string[];
  /** Warnings for the user. */
  readonly notes: readonly string[];
  /** The median of each parameter. Of a list or a table's column, it is one of the values. */
  readonly nominal: readonly number[];
  /** A low and a high value of each parameter: its bounds, or 0.1% from an end that has none. */
  readonly extremes: readonly (readonly [number, number])[];
  /** Of each parameter. */
  readonly distributions: readonly Distribution[];
  /** Writes members `first` to `first + count - 1`, from index 0 of one column per name. */
  fill(first: number, count: number, columns: readonly Float64Array[]): void;
}

export interface Varied {
  readonly name: string;
  readonly distribution: Distribution;
}

/** Reads a file named in the study. If it cannot, it throws an error at `place`. */
export type FileReader = (path: string, place: Place) => Promise<{ name: string; bytes: Uint8Array }>;

/** When a run has enough members: once the 95% interval of this output's mean is so narrow on each side. */
export interface Until {
  readonly output: string;
  readonly relative?: number;
  readonly absolute?: number;
}

/** The keys of `design` that only some types take. */
export interface DesignOptions {
  readonly replicates?: number;
  readonly correlation?: Correlation;
  readonly second_order?: boolean;
  readonly levels?: number;
  readonly drop_failed?: boolean;
  readonly groups?: Groups;
  readonly until?: Until;
  readonly columns?: Readonly<Record<string, string>>;
}

export const DEFAULT_SIZE = 1024;

export interface DesignInput {
  readonly options: DesignOptions;
  readonly varied: readonly Varied[];
  readonly size: number | undefined;
  readonly seed: number;
  readonly file: string | undefined;
  /** The model's parameter names. */
  readonly parameters: readonly string[];
  /** The study's root. */
  readonly place: Place;
  readonly readFile: FileReader;
}

export type DesignBuilder = (input: DesignInput) => Members | Promise<Members>;

export function describeVaried(
  varied: readonly Varied[],
): Pick<Members, "names" | "nominal" | "extremes" | "distributions"> {
  return {
    names: varied.map(({ name }) => name),
    distributions: varied.map(({ distribution }) => distribution),
    nominal: varied.map(({ distribution }) => median(distribution)),
    extremes: varied.map(({ distribution }) => distribution.extremes),
  };
}

/** The one member of a study that varies nothing. */
export function singleMember(requestedSize = 1): Members {
  const notes =
    requestedSize === 1
      ? []
      : [
          `The study varies nothing, so it has one member, not ${requestedSize}. List parameters under "vary".`,
        ];
  return { size: 1, notes, ...describeVaried([]), fill() {} };
}

/** A column for each name, with the members from `first` on. */
export function sampleMembers(
  design: Pick<Members, "names" | "fill">,
  first: number,
  count: number,
): Float64Array[] {
  const columns = design.names.map(() => new Float64Array(count));
  design.fill(first, count, columns);
  return columns;
}
