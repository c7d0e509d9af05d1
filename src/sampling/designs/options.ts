import type { Place } from "../../input/place.js";
import type { DesignOptions } from "./members.js";
import type { DesignType } from "./registry.js";

const TAKEN_BY: Readonly<Record<keyof DesignOptions, readonly DesignType[]>> = {
  replicates: ["sobol", "latin-hypercube"],
  correlation: ["random", "sobol", "latin-hypercube"],
  second_order: ["saltelli"],
  levels: ["morris"],
  drop_failed: ["saltelli", "morris"],
  groups: ["saltelli", "morris"],
  columns: ["table"],
  until: ["sobol", "random", "saltelli"],
};

const WHY_INDEPENDENT: Partial<Record<DesignType, string>> = {
  saltelli:
    "Sobol indices divide the variance among independent parameters, and swapping columns between samples would undo a correlation.",
  morris: "Morris screening moves one parameter at a time, which only independent parameters can do.",
};

/** Refuses a key that this type of design would ignore. */
export function checkOptions(type: DesignType, options: DesignOptions, place: Place): void {
  for (const key of Object.keys(TAKEN_BY) as (keyof DesignOptions)[]) {
    if (options[key] === undefined || TAKEN_BY[key].includes(type)) continue;
    const reason = key === "correlation" ? WHY_INDEPENDENT[type] : undefined;
    throw place
      .at(key)
      .error(
        `A ${type} design takes no "${key}".${reason ? ` ${reason}` : ""}`,
        `Remove it, or set design.type to ${TAKEN_BY[key].join(" or ")}.`,
      );
  }
}
