import { z } from "zod";
import type { Place } from "../input/place.js";
import type { MechanicalProblem } from "../problem/mechanical.js";
import type { Problem } from "../problem/problem.js";
import { parametersSchema } from "../sampling/remedies.js";
import type { Expr } from "../symbolic/expr.js";
import type { Vector } from "../symbolic/vector.js";
import type { Drawing } from "./drawing.js";
import { drawSchema } from "./drawing.js";
import { type Coordinates, eventsSchema } from "./events.js";
import { expressionsSchema, type Scope } from "./scope.js";
import { tablesSchema } from "./tables/schema.js";
import type { SharedFault } from "./warnings.js";

/** The keys of every kind of model. */
export const commonKeys = {
  description: z.string().optional(),
  parameters: parametersSchema.optional(),
  define: expressionsSchema.optional(),
  events: eventsSchema.optional(),
  tables: tablesSchema.optional(),
  draw: drawSchema.optional(),
};

/** Values of the varied parameters, for choices that must be made before any member runs. */
export type Sample = readonly (readonly [Expr, number])[];

export interface BuildContext {
  /** Holds the parameters and definitions already. */
  readonly scope: Scope;
  readonly place: Place;
  /** The nominal member first, then members at the ends of each parameter's range. */
  readonly samples: readonly Sample[];
  /** The study's solver is one for which a `multibody` model stays in the absolute form, unless it says otherwise. */
  readonly keepsAbsolute?: boolean;
  warn(message: string, fault?: SharedFault): void;
}

/** A starting velocity that the user wrote. */
export interface GivenVelocity {
  /** As in "bodies.bar.velocity". */
  readonly key: string;
  /** Its components in terms of the state, and the tangent direction whose mass each has. */
  readonly value: Vector;
  readonly directions: readonly number[];
  /** What was given, if that is not its value at the problem's start. */
  readonly given?: Vector;
  /** The entry of `hold` that keeps it. */
  readonly hold?: string;
}

/** A joint whose axis is nearly parallel to those of others, or with no others, whose own two axes are. */
export interface Misalignment {
  readonly joint: string;
  /** It is a slide, which is nearly square to them. */
  readonly slides?: boolean;
  readonly others: readonly string[];
  readonly angle: number;
}

/** Joints or constraints that leave no freedom, with no drive among them. */
export interface Lock {
  readonly constraints: readonly string[];
  /** The bodies that are locked, if others can move. */
  readonly part?: readonly string[];
  /** A drive that acts on what is locked. */
  readonly thwartedDrive?: string;
  /** Those that would leave a freedom, but for a small misfit. */
  readonly nearlyRedundant?: {
    readonly constraints: readonly string[];
    readonly misfit: number;
    readonly misalignment?: Misalignment;
  };
}

export interface Built {
  readonly problem: Problem;
  /** What `record` holds by default. */
  readonly stateNames: readonly string[];
  /** The coordinates that a `multibody` model is solved in. */
  readonly representation?: "joint" | "absolute";
  /** Its problem in the bodies' own coordinates, in which `givenVelocities` are. */
  readonly absolute?: MechanicalProblem;
  /** What it was built from, some of which may have cancelled from the problem. */
  readonly given?: Vector;
  readonly givenVelocities?: readonly GivenVelocity[];
  readonly lock?: Lock;
  readonly coordinates?: Coordinates;
  /** For a model that draws itself. It is called only if a picture is wanted. */
  sketch?(): Drawing;
}
