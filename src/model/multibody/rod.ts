// A rod that is straight when unloaded: a row of nodes on the semidirect product, joined by edges.
import { z } from "zod";
import { LIMITS } from "../../input/limits.js";
import { keys } from "../../input/validate.js";
import { compose, rotationMatrix } from "../../problem/groups/quaternion.js";
import { norm, normalised, transpose } from "../../problem/groups/spatial.js";
import {
  add,
  atan2,
  cos,
  div,
  type Expr,
  gt,
  isConstant,
  lt,
  mul,
  neg,
  select,
  sin,
  square,
  sub,
  ZERO,
} from "../../symbolic/expr.js";
import { symbolsOf } from "../../symbolic/graph.js";
import { dot, minus, plus, scaled, sum, type Vector, zeros } from "../../symbolic/vector.js";
import type { Constraint } from "../mechanical/constrained.js";
import { type Expression, expressionSchema } from "../scope.js";
import { Body } from "./body.js";
import { Edge } from "./edge.js";
import { components, Frame, publish } from "./frame.js";
import { type Reader, tidied, vectorSchema } from "./reader.js";

/** The entries of an edge's deformation that each type holds at zero. */
const CONSTRAINED = { cosserat: [], kirchhoff: [3, 4], inextensible: [3, 4, 5] } as const;
const ROW_LABELS = { 3: "shear1", 4: "shear2", 5: "stretch" };
const MODES = ["bending", "bending", "torsion", "shear", "shear", "axial"] as const;

const twoWays = z.union([expressionSchema, z.array(expressionSchema).length(2)]).optional();
const modesSchema = keys({
  bending: twoWays,
  torsion: expressionSchema.optional(),
  shear: twoWays,
  axial: expressionSchema.optional(),
});

export const rodSchema = keys({
  type: z.enum(["cosserat", "kirchhoff", "inextensible"]),
  edges: expressionSchema,
  from: vectorSchema,
  to: vectorSchema,
  section_axis: vectorSchema.optional(),
  velocity: vectorSchema.optional(),
  mass_per_length: expressionSchema,
  inertia_per_length: vectorSchema,
  stiffness: modesSchema,
  damping: modesSchema.optional(),
  clamped: z.array(z.enum(["start", "end"])).optional(),
});

type Spec = z.infer<typeof rodSchema>;

export interface Rod {
  /** The nodes that move. */
  readonly bodies: readonly Body[];
  /** Every node, by the names that joints and forces know it by. */
  readonly frames: readonly (readonly [string, Frame])[];
  readonly nodes: readonly Frame[];
  readonly edges: readonly Edge[];
  readonly constraints: readonly Constraint[];
  storedEnergy(): Expr;
}

function readEdgeCount(text: Expression, reader: Reader): number {
  const count = reader.real(text);
  if (!isConstant(count)) {
    throw reader.error(
      `The number of edges depends on ${symbolsOf([count])[0].name}, which is varied.`,
      "All members share one structure. Set it under `parameters`, and run a study for each value.",
    );
  }
  if (!Number.isInteger(count.value) || count.value < 1 || count.value > LIMITS.parts)
    throw reader.error(
      `A rod cannot have ${count.value} edges.`,
      `Give a whole number from 1 to ${LIMITS.parts}.`,
    );
  return count.value;
}

/** The least turn that takes the z axis to the rod's direction, then a twist to `section_axis`. */
function readOrientation(spec: Spec, [x, y, z]: Vector, reader: Reader): Vector {
  // (1 + z, −y, x, 0), with 1 + z in a form that does not cancel. Straight down is a half turn about x.
  const across = add(square(x), square(y));
  const w = select(lt(z, 0), div(across, sub(1, z)), add(1, z));
  const least = normalised([w, select(gt(add(w, across), 0), neg(y), 1), x, ZERO]);
  if (!spec.section_axis) return tidied(least);

  const at = reader.at("section_axis");
  const wanted = at.direction(spec.section_axis);
  const [cosine, sine] = transpose(rotationMatrix(least)).map((axis) => dot(axis, wanted));
  if (at.nominal(norm([cosine, sine])) < 1e-6)
    throw at.error(`This lies along ${reader.subject}.`, "Give a direction across it.");
  const half = mul(0.5, atan2(sine, cosine));
  return tidied(compose(least, [cos(half), ZERO, ZERO, sin(half)]));
}

/** Constrained entries are zero: they would do nothing but shorten the stable step. */
function readModes(spec: Spec, key: "stiffness" | "damping", reader: Reader): Vector {
  const constrained: readonly number[] = CONSTRAINED[spec.type];
  return MODES.map((mode, i) => {
    const [given, at] = [spec[key]?.[mode], reader.at(key, mode)];
    if (given === undefined && key === "stiffness" && !constrained.includes(i))
      throw at.error(`A rod of type ${spec.type} needs this stiffness.`, "Add it.");
    const value = Array.isArray(given) ? at.at(i % 3).real(given[i % 3]) : at.real(given ?? 0);
    if (at.nominal(value) < 0)
      throw at.error(`The ${mode} ${key} of ${reader.subject} is negative.`, "Make it zero or more.");
    return constrained.includes(i) ? ZERO : value;
  });
}

export function buildRod(name: string, spec: Spec, reader: Reader): Rod {
  const { scope } = reader.context;
  const count = readEdgeCount(spec.edges, reader.at("edges"));
  const from = reader.at("from").vector(spec.from);
  const span = minus(reader.at("to").vector(spec.to), from);
  const direction = reader.at("to").unit(span, "length", "Move `to` away from `from`.");
  const orientation = readOrientation(spec, direction, reader);
  const velocity = reader.at("velocity").vector(spec.velocity);
  const density = reader.at("mass_per_length").mass(spec.mass_per_length, "mass");
  const moments = spec.inertia_per_length.map((text, i) =>
    reader.at("inertia_per_length", i).mass(text, "moment of inertia"),
  );
  const section = {
    stiffness: readModes(spec, "stiffness", reader),
    damping: readModes(spec, "damping", reader),
    length: div(norm(span), count),
  };
  if (count === 1 && new Set(spec.clamped).size === 2)
    throw reader.at("edges").error("One edge between two clamps cannot move.", "Give the rod more edges.");

  const bodies: Body[] = [];
  const frames: [string, Frame][] = [];
  const nodes = Array.from({ length: count + 1 }, (_, k) => {
    const end = k === 0 ? "start" : k === count ? "end" : undefined;
    const pose = { orientation, position: plus(from, scaled(k / count, span)) };
    const share = mul(end ? 0.5 : 1, section.length);
    const inertia = moments.map((moment, i) => zeros(3).with(i, mul(share, moment)));
    const data = { ...pose, mass: mul(share, density), inertia, velocity, angularVelocity: zeros(3) };
    const body =
      end && spec.clamped?.includes(end)
        ? undefined
        : new Body(`${name}.node${k}`, data, "semidirect", scope);
    const frame = body?.frame ?? Frame.fixed(pose);
    if (body) bodies.push(body);
    for (const label of end ? [end, `node${k}`] : [`node${k}`]) {
      frames.push([`${name}.${label}`, frame]);
      publish(scope, `${name}.${label}`, (body ?? frame).values);
    }
    return frame;
  });

  const edges = nodes.slice(1).map((node, k) => new Edge(nodes[k], node, section));
  const constraints = edges.flatMap((edge, k) => {
    const label = `${name}.edge${k + 1}`;
    const rows = CONSTRAINED[spec.type].map((i) => ({
      name: `${label}.${ROW_LABELS[i]}`,
      residual: edge.deformation[i],
      multiplier: scope.unknown(`the force in ${label}`, "solution"),
      place: reader.place,
    }));
    // A multiplier is the force that its entry of σ lacks.
    const force = edge.stress.slice(3).map((part, i) => rows[i]?.multiplier ?? part);
    publish(scope, label, {
      ...components("f", () => force, "123"),
      ...components("m", () => edge.stress, "123"),
    });
    return rows;
  });

  const storedEnergy = (): Expr => sum(edges.map((edge) => edge.storedEnergy));
  publish(scope, name, {
    elastic_energy: storedEnergy,
    kinetic_energy: () => sum(bodies.map((body) => body.kineticEnergy)),
  });
  return { bodies, frames, nodes, edges, constraints, storedEnergy };
}
