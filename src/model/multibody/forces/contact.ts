// Compliant contact: Hertz's normal force with the damping of Hunt and Crossley, and Coulomb friction.
import {
  add,
  div,
  type Expr,
  isZero,
  max,
  min,
  mul,
  neg,
  pow,
  sqrt,
  square,
  sub,
} from "../../../symbolic/expr.js";
import { dot, minus, plus, scaled, type Vector, zeros } from "../../../symbolic/vector.js";
import { expressionSchema } from "../../scope.js";
import { Attachment, bodiesKey } from "../attachment.js";
import { components } from "../frame.js";
import { readGeometry, shapeKeys } from "./contact-geometry.js";
import { forceType } from "./force.js";

const optional = expressionSchema.optional();

const SLIP_SPEED = 1e-3;
/** In units of `slip_speed`. It gives the slip's length a derivative at zero. */
const LEAST_SLIP = 1e-6;

/** Makes a kink a switch, under a name. */
type Locate = (kink: Expr, name: string) => Expr;

/**
 * Friction as a share of its limit, for a slip in units of `slip_speed`. Its size is 3s² − 2s³ up to s = 1, and
 * then 1. It is flat at s = 0, so a body that rolls freely or lies on a level plane is not stiff.
 */
function frictionShare(slip: Vector, locate: Locate): Vector {
  const speed = sqrt(add(dot(slip, slip), LEAST_SLIP ** 2));
  // Unless a step ends where sticking begins, it can cross the whole narrow zone, and f32 then chatters there.
  const s = locate(min(speed, 1), "the slipping");
  return scaled(div(mul(square(s), sub(3, mul(2, s))), speed), slip);
}

export const contact = forceType(
  "contact",
  {
    ...bodiesKey,
    ...shapeKeys,
    stiffness: expressionSchema,
    dissipation: optional,
    friction: optional,
    slip_speed: optional,
  },
  (spec, { frames, reader }) => {
    const { depth, normal, sides } = readGeometry(spec, new Attachment(spec.bodies, frames, reader));
    const [first, second] = sides;
    const slipSpeed = reader.at("slip_speed").positive(spec.slip_speed ?? SLIP_SPEED, "slip speed");
    const locate: Locate = (kink, name) => reader.context.scope.written(kink, `${name} of ${reader.subject}`);
    const overlap = locate(max(depth, 0), "the touching");

    const evaluate = (): { elastic: Expr; pressing: Expr; friction: Vector } => {
      const [stiffness, dissipation, coefficient] = (["stiffness", "dissipation", "friction"] as const).map(
        (key) => reader.at(key).strength(spec[key] ?? 0, key, "state"),
      );
      // k δ^1.5 (1 + 1.5 c δ'), which does not pull when the two part faster than they spring back
      const elastic = mul(stiffness, pow(overlap, 1.5));
      const approach = dot(normal, minus(first.velocityOnLine, second.velocityOnLine));
      const damping = max(add(1, mul(mul(1.5, dissipation), approach)), 0);
      const pressing = isZero(dissipation) ? elastic : mul(elastic, locate(damping, "the unloading"));
      if (isZero(coefficient)) return { elastic, pressing, friction: zeros(3) };

      const relative = minus(second.velocityAtContact, first.velocityAtContact);
      const slip = minus(relative, scaled(dot(normal, relative), normal));
      const share = frictionShare(scaled(div(1, slipSpeed), slip), locate);
      return { elastic, pressing, friction: scaled(neg(mul(coefficient, pressing)), share) };
    };
    let evaluated: ReturnType<typeof evaluate> | undefined;
    const forces = () => (evaluated ??= evaluate());
    const normalForce = (): Vector => scaled(forces().pressing, normal);

    return {
      apply() {
        first.apply(normalForce().map(neg), forces().friction.map(neg));
        second.apply(normalForce(), forces().friction);
      },
      storedEnergy: () => mul(0.4, mul(forces().elastic, overlap)),
      values: {
        force: () => forces().pressing,
        depth: () => depth,
        ...components("f", () => plus(normalForce(), forces().friction)),
      },
    };
  },
);
