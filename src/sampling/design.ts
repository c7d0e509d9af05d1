import type { Place } from "../input/place.js";
import { checkGroups } from "./designs/groups.js";
import type { FileReader, Members, Varied } from "./designs/members.js";
import { checkOptions } from "./designs/options.js";
import { type DesignType, designs } from "./designs/registry.js";
import { createDistribution } from "./distributions/registry.js";
import type { DesignSpec, VarySpec } from "./schema.js";

/** The parameter values of a study's members. Member i depends on the study, the seed and i alone. */
export interface Design extends Members {
  /** The design with its defaults filled in. Given again, it yields the same members. */
  readonly spec: DesignSpec;
}

export interface DesignRequest {
  readonly vary: VarySpec;
  readonly design: DesignSpec;
  /** The model's parameter names, which a table's columns must be among. */
  readonly parameters: readonly string[];
  /** The study's root. */
  readonly place: Place;
  readonly readFile: FileReader;
}

const DEFAULT_SEED = 0;
/** The default `size` of a run that stops by itself. */
const MOST_UNTIL = 2 ** 30;

export async function createDesign(request: DesignRequest): Promise<Design> {
  const { design, parameters, place, readFile } = request;
  const {
    type: givenType,
    size = design.until && MOST_UNTIL,
    file,
    seed = DEFAULT_SEED,
    ...options
  } = design;
  const varied = Object.entries(request.vary).map(([name, spec]) => ({
    name,
    distribution: createDistribution(spec, place.at("vary", name)),
  }));

  const type = givenType ?? (design.until && file === undefined ? "sobol" : defaultType(varied, file));
  if (file !== undefined && type !== "table") {
    throw place
      .at("design", "file")
      .error(`A ${type} design reads no file.`, 'Remove "file", or set design.type to table.');
  }

  checkOptions(type, options, place.at("design"));

  if (options.groups) checkGroups(Object.keys(request.vary), options.groups, place.at("design", "groups"));

  const members = await designs[type]({ options, varied, size, seed, file, parameters, place, readFile });
  return {
    ...members,
    spec: { type, size: members.size, seed, ...(file !== undefined && { file }), ...members.resolved },
    fill(first, count, columns) {
      checkBatch(members, first, count, columns);
      members.fill(first, count, columns);
    },
  };
}

function defaultType(varied: readonly Varied[], file: string | undefined): DesignType {
  if (file !== undefined) return "table";
  return varied.every(({ distribution: { list } }) => list && !list.isWeighted) ? "grid" : "sobol";
}

/** Typed arrays drop a write past their end in silence, so a caller's slip is caught here. */
function checkBatch(members: Members, first: number, count: number, columns: readonly Float64Array[]): void {
  const whole = Number.isInteger(first) && Number.isInteger(count);
  if (!whole || first < 0 || count < 0 || first + count > members.size) {
    throw new RangeError(`A design of ${members.size} has no ${count} members from ${first} on.`);
  }
  if (columns.length !== members.names.length || columns.some((column) => column.length < count)) {
    throw new RangeError(`Expected ${members.names.length} columns of at least ${count} values.`);
  }
}

/** Whether a larger `size` keeps the earlier members. */
export const isExtendable = ({ type, replicates = 1 }: DesignSpec): boolean =>
  replicates === 1 && (type === "sobol" || type === "random" || type === "saltelli" || type === "morris");
