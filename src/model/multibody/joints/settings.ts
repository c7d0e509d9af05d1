// What a joint may say of its angle or offset: a drive, a start, end stops, friction and damping.
import { z } from "zod";
import { keys, remedied } from "../../../input/validate.js";
import type { Limits } from "../../../problem/restraint.js";
import type { Expr } from "../../../symbolic/expr.js";
import {
  abs,
  and,
  clamp,
  FALSE,
  ge,
  gt,
  isConstant,
  isZero,
  le,
  max,
  min,
  mul,
  neg,
  ONE,
  sub,
  ZERO,
} from "../../../symbolic/expr.js";
import { evaluator, paired, substitution, symbolsOf } from "../../../symbolic/graph.js";
import { largest, sum } from "../../../symbolic/vector.js";
import { expressionSchema } from "../../scope.js";
import type { Reader } from "../reader.js";
import type { Joint, JointContext, Row, Settings } from "./joint.js";

const optional = expressionSchema.optional();
const lowAndHigh = remedied(() => "Write them as [low, high].");
const limits = z.array(expressionSchema, lowAndHigh).length(2, lowAndHigh).optional();
const plainKeys = { drive: optional, limits, restitution: optional, friction: optional, damping: optional };
const forBoth = <Schema extends z.ZodType>(schema: Schema) =>
  keys({ angle: schema, offset: schema }).optional();

export const angleKeys = { ...plainKeys, start: keys({ angle: optional, rate: optional }).optional() };
export const offsetKeys = { ...plainKeys, start: keys({ offset: optional, rate: optional }).optional() };
export const bothKeys = {
  drive: forBoth(optional),
  limits: forBoth(limits),
  restitution: forBoth(optional),
  friction: forBoth(optional),
  damping: forBoth(optional),
  start: keys({ angle: optional, offset: optional, rate: optional, offset_rate: optional }).optional(),
};

type Which = "angle" | "offset";
type Plain = z.infer<z.ZodObject<typeof plainKeys>>;
type Both = z.infer<z.ZodObject<typeof bothKeys>>;
type Spec = (Plain | Omit<Both, "start">) & Pick<Both, "start">;

/** Refuses a nominal member for which the condition fails, and warns if only others do. They then fail. */
function check(holds: Expr, reader: Reader, problem: string, remedy: string): void {
  const { samples, warn } = reader.context;
  const known = new Set(samples[0].map(([name]) => name));
  if (!symbolsOf([holds]).every((name) => known.has(name))) return;
  const [nominal, ...ends] = samples.map((sample) => evaluator(sample)(holds));
  if (!nominal) throw reader.error(`${problem}.`, remedy);
  if (!ends.every(Boolean))
    warn(`${problem} for some members. Such members fail; narrow the range under \`vary\` to avoid them.`);
}

class CoordinateReader {
  constructor(
    private readonly spec: Spec,
    private readonly which: Which,
    /** The joint has an angle and an offset, so each key is a mapping from those. */
    private readonly nested: boolean,
    readonly reader: Reader,
  ) {}

  given<Key extends keyof Plain>(key: Key): Plain[Key] {
    const value = this.spec[key];
    return (this.nested ? (value as Both[Key])?.[this.which] : value) as Plain[Key];
  }

  at(key: keyof Plain): Reader {
    return this.nested ? this.reader.at(key, this.which) : this.reader.at(key);
  }

  strength(key: "friction" | "damping"): Expr {
    return this.at(key).real(this.given(key) ?? 0, "state");
  }

  /** `extent` is a length in the mechanism. */
  limits(extent: Expr): Limits | undefined {
    const [given, { subject }] = [this.given("limits"), this.reader];
    if (!given && this.given("restitution") !== undefined)
      throw this.at("restitution").error(
        `There are no stops on ${subject} to bounce from.`,
        "Add `limits: [low, high]`, or remove this key.",
      );
    if (!given) return undefined;
    const [low, high] = given.map((text, i) => this.at("limits").at(i).real(text));
    const restitution = this.at("restitution").real(this.given("restitution") ?? 0);
    check(
      le(low, high),
      this.at("limits"),
      `The lower limit of ${subject} is above its upper one`,
      "Write them as [low, high].",
    );
    check(
      and(ge(restitution, 0), le(restitution, 1)),
      this.at("restitution"),
      `The restitution of ${subject} is not between 0 and 1`,
      "Give the share of its speed with which it leaves a stop.",
    );
    const scale = this.which === "angle" ? ONE : min(sub(high, low), max(extent, min(abs(low), abs(high))));
    return { low, high, restitution, scale };
  }
}

function readSettings(
  joint: Joint,
  which: Which,
  spec: Spec,
  { name, ends, startsAtDrive }: JointContext,
): Settings[] {
  const [coordinate, points] = [joint[which], joint.pair?.points];
  if (!coordinate || !points) return [];
  const { reader, first, second } = ends;
  const { scope, samples } = reader.context;
  const nested = joint.angle !== undefined && joint.offset !== undefined;
  const own = new CoordinateReader(spec, which, nested, reader);
  const effortName = which === "angle" ? "torque" : "force";
  const drawnPoses = [first, second].flatMap(({ pose, drawn }) =>
    paired([...pose.orientation, ...pose.position], [...drawn.orientation, ...drawn.position]),
  );
  const drawn =
    which === "angle"
      ? ZERO
      : substitution(drawnPoses.filter(([part]) => !isConstant(part)))(coordinate.value);
  const stops = own.limits(largest([...points.flat(), ...first.drawn.position, ...second.drawn.position]));

  const driveText = own.given("drive");
  const drive: Row | undefined =
    driveText === undefined
      ? undefined
      : {
          label: which,
          role: "drive",
          residual: sub(coordinate.value, own.at("drive").real(driveText, "drive")),
          [which === "angle" ? "moment" : "force"]: coordinate.axis,
          exposed: [`drive_${effortName}`, -1],
        };
  const rateKey = nested && which === "offset" ? "offset_rate" : "rate";
  const [givenStart, startRate] = [which, rateKey].map((key) => {
    const text = spec.start?.[key as keyof Spec["start"]];
    return text === undefined ? undefined : reader.at("start", key).real(text);
  });
  const wanted =
    givenStart ?? (startsAtDrive && driveText !== undefined ? own.at("drive").real(driveText) : undefined);
  const within = stops ? clamp(wanted ?? drawn, stops.low, stops.high) : wanted;
  const miss = within && stops && gt(abs(sub(within, wanted ?? drawn)), mul(1e-12, stops.scale));
  const startsBeyond = driveText === undefined && samples.some((sample) => evaluator(sample)(miss ?? FALSE));

  const [frictionEffort, limitEffort] = (["friction", "limits"] as const).map((key) => {
    const label = `${name}.${key === "limits" ? "limit" : key}_${effortName}`;
    return own.given(key) === undefined || own.given(key) === 0 ? ZERO : scope.unknown(label, "solution");
  });
  const damping = (): Expr => neg(mul(own.strength("damping"), coordinate.rate));
  return [
    {
      name: `${name}.${which}`,
      which,
      coordinate,
      drawn,
      start: wanted || startsBeyond ? within : undefined,
      startRate,
      rateKey: `joints.${name}.start.${rateKey}`,
      hasStops: stops !== undefined,
      startsBeyond,
      drive,
      damping,
      restraint() {
        if (isZero(frictionEffort) && !stops) return undefined;
        const friction = own.strength("friction");
        check(
          ge(friction, 0),
          own.at("friction"),
          `The friction of ${reader.subject} is negative`,
          "Give the size of the torque or force; it always opposes the motion.",
        );
        const { value: position, rate } = coordinate;
        return { name, position, rate, limits: stops, friction, frictionEffort, limitEffort };
      },
      effort: () => sum([frictionEffort, limitEffort, damping()]),
      values: {
        [`friction_${effortName}`]: () => frictionEffort,
        [`limit_${effortName}`]: () => limitEffort,
        [`damping_${effortName}`]: damping,
      },
    },
  ];
}

export function withSettings(joint: Joint, spec: Spec, context: JointContext): Joint {
  const settings = (["angle", "offset"] as const).flatMap((which) =>
    readSettings(joint, which, spec, context),
  );
  return {
    ...joint,
    settings,
    rows: [...joint.rows, ...settings.flatMap(({ drive }) => drive ?? [])],
    values: Object.assign({}, ...settings.map(({ values }) => values)),
  };
}
