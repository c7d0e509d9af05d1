import { z } from "zod";
import { type Place, suggest } from "../../input/place.js";
import { keys } from "../../input/validate.js";
import { euclidean } from "../../problem/space.js";
import { derivativeBy } from "../../symbolic/derivative.js";
import { add, type Expr, mul, sub, ZERO } from "../../symbolic/expr.js";
import { evaluator, symbolsOf } from "../../symbolic/graph.js";
import { jacobianOf } from "../../symbolic/jacobian.js";
import { diagonal, fromDense, type Sparse, times } from "../../symbolic/linalg/sparse.js";
import { dot, minus, plus, type Vector, zeros } from "../../symbolic/vector.js";
import { type BuildContext, type Built, commonKeys } from "../kind.js";
import { declareStates, extraStateKeys } from "../ode/states.js";
import {
  checkKeys,
  checkName,
  type Expression,
  expressionSchema,
  expressionsSchema,
  type Level,
} from "../scope.js";
import { type Constraint, mechanicalProblem } from "./constrained.js";
import { lockOfCoordinates } from "./mobility.js";
import { Motion } from "./motion.js";

export const mechanicalSchema = keys({
  kind: z.literal("mechanical"),
  ...commonKeys,
  coordinates: expressionsSchema,
  velocities: expressionsSchema.optional(),
  kinetic: expressionSchema.optional(),
  mass: z
    .union([z.array(z.union([expressionSchema, z.array(expressionSchema)])), expressionsSchema])
    .optional(),
  potential: expressionSchema.optional(),
  forces: expressionsSchema.optional(),
  constraints: expressionsSchema.optional(),
  velocity_constraints: expressionsSchema.optional(),
  ...extraStateKeys,
  hold: z.array(z.string()).optional(),
  start: z.enum(["equilibrium"]).optional(),
});

type Spec = z.infer<typeof mechanicalSchema>;

export function buildMechanical(spec: Spec, context: BuildContext): Built {
  const { scope, place } = context;
  const names = Object.keys(spec.coordinates);
  checkStructure(spec, names, place);

  const family = (suffix: string, role: string, level: Level): Vector =>
    names.map((name) => {
      const unknown = scope.unknown(name + suffix, level);
      scope.declare(
        name + suffix,
        suffix ? `${role} of ${name}` : role,
        unknown,
        place.at("coordinates", name),
      );
      return unknown;
    });
  const q = family("", "a coordinate", "positions");
  const v = family("_dot", "the velocity", "velocities");
  const accelerations = family("_ddot", "the acceleration", "solution");
  const motion = new Motion(euclidean(names.length), q, v, scope.time);
  const holonomic = declareConstraints(spec.constraints, "positions", place.at("constraints"), context);
  const nonholonomic = declareConstraints(
    spec.velocity_constraints,
    "velocities",
    place.at("velocity_constraints"),
    context,
  );
  const extraStates = declareStates(spec, "extra states", context);

  const potential = (): Expr => scope.real(spec.potential ?? 0, "extra states", place.at("potential"));
  scope.derive("energy", "the total energy", () =>
    add(readInertia(spec, motion, context).kinetic, potential()),
  );

  const byName = (
    given: Readonly<Record<string, Expression>> | undefined,
    read: (text: Expression, name: string) => Expr,
  ) => names.map((name) => (given && Object.hasOwn(given, name) ? read(given[name], name) : ZERO));
  const start = (["coordinates", "velocities"] as const).flatMap((key) =>
    byName(spec[key], (text, name) => scope.initial(text, place.at(key, name))),
  );
  const { mass, inertial } = readInertia(spec, motion, context);
  const applied = byName(spec.forces, (text, name) => scope.real(text, "state", place.at("forces", name)));

  const mechanism = {
    place,
    motion,
    start,
    mass,
    force: minus(plus(applied, inertial), motion.gradient(potential())),
    holonomic: holonomic(),
    nonholonomic: nonholonomic(),
    held: new Set(spec.hold?.map((name) => names.indexOf(name))),
    startsInEquilibrium: spec.start === "equilibrium",
    accelerations,
    extra: extraStates(),
  };
  const problem = mechanicalProblem(mechanism, context.samples);
  return {
    problem,
    lock: lockOfCoordinates(problem),
    givenVelocities: Object.keys(spec.velocities ?? {}).map((name) => {
      const j = names.indexOf(name);
      return { key: `velocities.${name}`, value: [v[j]], directions: [j], hold: name };
    }),
    stateNames: [...q, ...v, ...mechanism.extra.state].map(({ name }) => name),
  };
}

/** Declares the multipliers at once. The result reads the residuals, when every name is known. */
export function declareConstraints(
  given: Readonly<Record<string, Expression>> | undefined,
  level: Level,
  parent: Place,
  { scope }: BuildContext,
): () => Constraint[] {
  const declared = Object.entries(given ?? {}).map(([name, text]) => {
    const place = parent.at(name);
    if (name !== "ground") checkName(name, place);
    const multiplier = scope.unknown(`${name}_lambda`, "solution");
    scope.derive(multiplier.name, `the multiplier of ${name}`, multiplier, place);
    return { name, text, multiplier, place };
  });
  return () => declared.map(({ text, ...row }) => ({ ...row, residual: scope.read(text, level, row.place) }));
}

function checkStructure(spec: Spec, names: readonly string[], place: Place): void {
  if (names.length === 0)
    throw place.at("coordinates").error("There are no coordinates.", "Add one, as in { x: 1 }.");
  if ((spec.kinetic === undefined) === (spec.mass === undefined)) {
    throw place
      .at("mass")
      .error("A mechanical model needs either `kinetic` or `mass`.", "Give exactly one of them.");
  }
  for (const key of ["velocities", "forces"] as const) {
    checkKeys(Object.keys(spec[key] ?? {}), names, "a coordinate", place.at(key));
  }
  for (const [i, name] of (spec.hold ?? []).entries()) {
    if (!names.includes(name))
      throw place.at("hold", i).error(`"${name}" is not a coordinate.`, suggest(name, names));
  }
}

interface Inertia {
  readonly mass: Sparse;
  /** Coriolis and centrifugal forces. */
  readonly inertial: Vector;
  readonly kinetic: Expr;
}

function readInertia(spec: Spec, motion: Motion, context: BuildContext): Inertia {
  const { q, v } = motion;
  if (spec.kinetic === undefined) {
    const mass = readMass(
      spec.mass ?? [],
      q.map(({ name }) => name),
      context,
    );
    return { mass, inertial: zeros(v.length), kinetic: mul(0.5, dot(v, times(mass, v))) };
  }
  // Lagrange: with p = ∂T/∂v,  (∂p/∂v) v' = ∂T/∂q − (∂p/∂q) v − ∂p/∂t
  const kinetic = context.scope.real(spec.kinetic, "velocities", context.place.at("kinetic"));
  const momenta = v.map((velocity) => derivativeBy(velocity)(kinetic));
  const inertial = q.map((coordinate, i) =>
    sub(derivativeBy(coordinate)(kinetic), motion.rateOf(momenta[i])),
  );
  return { mass: symmetric(jacobianOf(momenta, v)), inertial, kinetic };
}

/** The lower triangle, mirrored, so that both halves are the same nodes. */
function symmetric(matrix: Sparse): Sparse {
  const result = matrix.map(() => new Map<number, Expr>());
  for (const [i, row] of matrix.entries()) {
    for (const [j, entry] of row) {
      if (j > i) continue;
      result[i].set(j, entry);
      result[j].set(i, entry);
    }
  }
  return result;
}

function readMass(given: NonNullable<Spec["mass"]>, names: readonly string[], context: BuildContext): Sparse {
  const place = context.place.at("mass");
  const read = (text: Expression, ...path: (string | number)[]): Expr =>
    context.scope.real(text, "extra states", place.at(...path));
  const n = names.length;
  const remedy = `With ${n} coordinates (${names.join(", ")}), give a diagonal of ${n} entries, or ${n} rows of ${n}.`;

  if (!Array.isArray(given)) {
    checkKeys(Object.keys(given), names, "a coordinate", place);
    const missing = names.find((name) => !Object.hasOwn(given, name));
    if (missing) throw place.error(`"${missing}" has no mass.`, `Add it, even if it is "${missing}: 0".`);
    return diagonal(names.map((name) => read(given[name], name)));
  }
  if (given.length !== n) throw place.error(`The mass matrix has size ${given.length}, not ${n}.`, remedy);
  if (given.every((entry) => !Array.isArray(entry)))
    return diagonal(given.map((entry, i) => read(entry as Expression, i)));

  const rows = given.map((row, i) => {
    if (!Array.isArray(row) || row.length !== n)
      throw place.at(i).error(`This is not a row of ${n} entries.`, remedy);
    return row.map((entry, j) => read(entry, i, j));
  });
  checkSymmetry(rows, context, place);
  return symmetric(fromDense(rows));
}

/** Compares the halves at an arbitrary pose, since equal entries may be written in different ways. */
function checkSymmetry(rows: readonly Vector[], { samples }: BuildContext, place: Place): void {
  const arbitrary = symbolsOf(rows.flat()).map((found, k) => [found, 0.5 + 0.3 * Math.sin(k + 1)] as const);
  const nudged = samples[0].map(
    ([parameter, value], k) => [parameter, value * (1 + 0.01 * Math.sin(k + 1))] as const,
  );
  const value = evaluator([...arbitrary, ...nudged]);
  for (const [i, row] of rows.entries()) {
    for (let j = 0; j < i; j++) {
      const [lower, upper] = [value(row[j]), value(rows[j][i])];
      const size = Math.abs(lower) + Math.sqrt(Math.abs(value(row[i]) * value(rows[j][j])));
      if (Math.abs(lower - upper) > 1e-10 * size) {
        throw place
          .at(i, j)
          .error("The mass matrix is not symmetric.", `Make this entry equal to mass[${j}][${i}].`);
      }
    }
  }
}
