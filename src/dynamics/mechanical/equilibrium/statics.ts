// A mechanism at rest, at the time and the extra states of its start.

import type { Builder } from "../../../kernel/builder.js";
import { LoopedJacobian } from "../../../kernel/numerics/looped-jacobian.js";
import { derivativeAlong } from "../../../symbolic/derivative.js";
import { domainOf } from "../../../symbolic/domain.js";
import { type Expr, symbol, ZERO } from "../../../symbolic/expr.js";
import { paired, type Substitution, substitution, symbolsOf } from "../../../symbolic/graph.js";
import { entriesOf, type Sparse, times, transposed } from "../../../symbolic/linalg/sparse.js";
import { minus, type Vector, zeros } from "../../../symbolic/vector.js";
import type { StageTime } from "../../dynamics.js";
import type { MechanicalEquations } from "../equations.js";
import { Obstacles } from "./obstacles.js";
import type { Stop } from "./stops.js";

/** A pose, with a multiplier for each of the `rows`. */
export interface Loaded {
  readonly q: Vector;
  readonly multipliers: Vector;
}

/** Derivatives in each tangent direction. */
export interface Slopes {
  readonly imbalance: Sparse;
  readonly watched: Sparse;
}

export class Statics {
  readonly stops: readonly Stop[];
  /** B, and then the gradient of each stop's coordinate. */
  readonly rows: Sparse;
  /** f − Bᵀλ */
  readonly imbalance: Vector;
  readonly domain: Expr;
  readonly obstacles: Obstacles;
  readonly jacobian: LoopedJacobian;
  private readonly multipliers: Vector;
  private readonly direction: Vector;
  private readonly derivatives: Vector;

  constructor(
    readonly mechanics: MechanicalEquations,
    private readonly start: Vector,
    private readonly stageTime: StageTime,
  ) {
    const { space, layout, state, mass, jacobian, holonomic, restraints, held } = mechanics.problem;
    const { q, v } = layout.split(state);
    const force = mechanics.problem.force.map(substitution(paired(v, zeros(v.length))));
    this.stops = restraints.flatMap(({ limits, position, gradient }) =>
      limits ? { ...limits, position, gradient } : [],
    );
    this.rows = [...jacobian, ...this.stops.map(({ gradient }) => gradient)];
    this.multipliers = this.rows.map(() => symbol("multiplier"));
    this.imbalance = minus(force, times(transposed(this.rows, v.length), this.multipliers));
    const equations = [...force, ...holonomic, ...entriesOf([...mass, ...this.rows])];
    this.domain = domainOf(equations);

    this.obstacles = new Obstacles(mechanics.problem, force, equations);

    this.direction = v.map((_, j) => (held.has(j) ? ZERO : symbol("direction")));
    this.derivatives = [...this.imbalance, ...this.obstacles.watched].map(
      derivativeAlong(paired(q, space.pointRate(q, this.direction))),
    );
    const columns = new Map(this.direction.map((name, j) => [name, j]));
    this.jacobian = new LoopedJacobian(
      this.derivatives.map((row) => symbolsOf([row]).flatMap((name) => columns.get(name) ?? [])),
      v.length,
    );
  }

  stateAt(q: Vector): Vector {
    return this.mechanics.problem.layout.with(this.start, { q, v: zeros(this.direction.length) });
  }

  at({ q, multipliers }: Loaded, known: readonly (readonly [Expr, Expr])[] = []): Substitution {
    return this.mechanics.at(this.stateAt(q), this.stageTime, [
      ...paired(this.multipliers, multipliers),
      ...known,
    ]);
  }

  slopes(kernel: Builder, point: Loaded): Slopes {
    const all = this.jacobian.evaluate(kernel, (direction) => {
      const moving = paired(this.direction, direction).filter(([name]) => name !== ZERO);
      return this.derivatives.map(this.at(point, moving));
    });
    const n = this.imbalance.length;
    return { imbalance: all.slice(0, n), watched: all.slice(n) };
  }
}
