import { z } from "zod";
import type { Place } from "../input/place.js";
import { validate } from "../input/validate.js";
import type { ModelEvent } from "../problem/event.js";
import type { Table } from "../problem/table.js";
import type { WrittenModel } from "../problem/written-model.js";
import { constant, type Expr, symbol } from "../symbolic/expr.js";
import { paired, substitution } from "../symbolic/graph.js";
import { withBoundedGrowth } from "../symbolic/growth.js";
import { buildDae, daeSchema } from "./dae/build.js";
import type { Drawing } from "./drawing.js";
import { coordinatesOf, readLines } from "./drawing.js";
import { declareEvents } from "./events.js";
import { buildFormula, formulaSchema } from "./formula.js";
import type { BuildContext, Built, Sample } from "./kind.js";
import { buildLinear, linearSchema } from "./linear/build.js";
import { buildMechanical, mechanicalSchema } from "./mechanical/build.js";
import { buildMultibody } from "./multibody/build.js";
import { multibodySchema } from "./multibody/schema.js";
import { buildOde, odeSchema } from "./ode/build.js";
import { samplesOf } from "./samples.js";
import { Scope } from "./scope.js";
import { checkSections } from "./size.js";
import { buildStrangenessFree, strangenessFreeSchema } from "./strangeness-free/build.js";
import { declareTables } from "./tables/declare.js";
import { Warnings } from "./warnings.js";

const KINDS = {
  dae: { schema: daeSchema, build: buildDae },
  formula: { schema: formulaSchema, build: buildFormula },
  linear: { schema: linearSchema, build: buildLinear },
  mechanical: { schema: mechanicalSchema, build: buildMechanical },
  multibody: { schema: multibodySchema, build: buildMultibody },
  ode: { schema: odeSchema, build: buildOde },
  "strangeness-free": { schema: strangenessFreeSchema, build: buildStrangenessFree },
};

export const MODEL_SCHEMAS = Object.values(KINDS).map(({ schema }) => schema);

export type Kind = keyof typeof KINDS;
export type ModelSpec = z.infer<(typeof KINDS)[Kind]["schema"]>;

export function validateModel(data: unknown, place: Place): ModelSpec {
  const { kind, ...sections } = validate(
    z.looseObject({ kind: z.enum(Object.keys(KINDS) as Kind[]) }),
    data,
    place,
  );
  checkSections(sections, place);
  return validate<ModelSpec>(KINDS[kind].schema, data, place);
}

/** What a study decides about its model. */
export interface ModelUse {
  readonly start: number;
  readonly overrides: Readonly<Record<string, number>>;
  readonly names: readonly string[];
  readonly nominal: readonly number[];
  readonly extremes: readonly (readonly number[])[];
  readonly keepsAbsolute?: boolean;
}

export interface Model extends Built {
  readonly scope: Scope;
  /** A symbol for each varied parameter. The others are constants, and fold away. */
  readonly varied: readonly Expr[];
  readonly samples: readonly Sample[];
  readonly tables: readonly Table[];
  readonly events: readonly ModelEvent[];
  readonly written: WrittenModel;
  readonly warnings: readonly string[];
  /** It has no lines if there is nothing to draw. */
  drawing(): Drawing;
}

export function buildModel(spec: ModelSpec, use: ModelUse, place: Place): Model {
  const { list: warnings, warn } = new Warnings();
  const scope = new Scope(use.start, warn);
  const varied = use.names.map(symbol);
  const symbols = new Map(varied.map((one) => [one.name, one]));
  for (const [name, value] of Object.entries({ ...spec.parameters, ...use.overrides })) {
    const meaning = symbols.get(name) ?? constant(value);
    scope.declare(name, "a parameter", meaning, place.at("parameters", name));
  }
  scope.define(spec.define ?? {}, place.at("define"));

  const events = declareEvents(("events" in spec && spec.events) || {}, scope, place.at("events"));

  const counts = events.counts.map((count) => [count, 0] as const);
  const samples = samplesOf(varied, use, counts);
  const tables = declareTables(spec.tables ?? {}, scope, place.at("tables"), warn);
  const build = KINDS[spec.kind].build as (spec: ModelSpec, context: BuildContext) => Built;
  const built = withBoundedGrowth(place, () =>
    build(spec, { scope, place, samples, warn, keepsAbsolute: use.keepsAbsolute }),
  );
  scope.resolveAll();
  const equations = scope.expressions;
  const declared = events.read(built.problem, built.coordinates);
  const written = { equations, parts: scope.writtenParts, samples };
  const own = readLines(spec.draw ?? [], scope, place.at("draw"));
  function drawing(): Drawing {
    const { state, start } = built.problem;
    const sketch = built.sketch?.();
    const isFlat = spec.draw?.every((line) => line.every((point) => point.length === 2));
    return {
      lines: [...(sketch?.lines ?? []), ...own],
      up: sketch?.up ?? (isFlat ? [0, 1, 0] : [0, 0, 1]),
      given: () => [
        ...(sketch?.given() ?? []),
        ...coordinatesOf(own).map(substitution(paired(state, start))),
      ],
    };
  }
  return { ...built, drawing, scope, varied, samples, tables, events: declared, written, warnings };
}
