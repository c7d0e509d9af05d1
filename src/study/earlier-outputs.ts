// Lets an output use earlier ones by name.
import type { Place } from "../input/place.js";
import type { Model } from "../model/model.js";
import type { DirectOutput, Output } from "../simulation/simulation.js";
import { domainOf } from "../symbolic/domain.js";
import { asReal, asTruth, type Expr, isIndicator, symbol } from "../symbolic/expr.js";
import { formulaOf } from "../symbolic/formula.js";
import { dependence, nodesOf, substitution, symbolsOf } from "../symbolic/graph.js";

export class EarlierOutputs {
  /** What each name stands for in later outputs. */
  readonly meanings = new Map<string, Expr>();
  private readonly outputs: Output[] = [];
  /** The symbol of each output that is no constant of its member, and its position. */
  private readonly positions = new Map<Expr, number>();
  private readonly varied: ReadonlySet<Expr>;

  constructor(private readonly model: Model) {
    this.varied = new Set(model.varied);
  }

  /** Takes the next output, as it was read with `meanings`. */
  add(read: DirectOutput, place: Place): Output {
    const output = this.resolved(read, place);
    const { name } = output;
    const isSteady =
      output.form === "final" && symbolsOf([output.expression]).every((one) => this.varied.has(one));
    const meaning = isSteady ? output.expression : symbol(name);
    if (!isSteady) this.positions.set(meaning, this.outputs.length);
    this.meanings.set(name, meaning);
    this.outputs.push(output);
    return output;
  }

  /** Refuses an expression that is followed through the run, if it uses a value that is known only afterwards. */
  refuseDuringRun(expression: Expr, place: Place): void {
    const used = this.usedIn(expression);
    if (used.length > 0)
      throw place.error(
        `The output "${used[0].name}" is known only once the run has ended, so it cannot be followed through the run.`,
        "To share an expression between outputs, name it under the model's `define`.",
      );
  }

  private usedIn(expression: Expr): Expr[] {
    return symbolsOf([expression]).filter((one) => this.positions.has(one));
  }

  private resolved(output: DirectOutput, place: Place): Output {
    const { positions, outputs } = this;
    if (output.form !== "final") this.refuseDuringRun(output.expression, place);
    // Final values stay in the kernel, where they cost nothing.
    const expression = substitution(
      this.usedIn(output.expression).flatMap((one) => {
        const earlier = outputs[positions.get(one) as number];
        return earlier.form === "final" ? [[one, earlier.expression] as const] : [];
      }),
    )(output.expression);
    const used = this.usedIn(expression);
    if (used.length === 0) return { ...output, expression };

    // The largest parts that need the state, and no output, are left to the kernel.
    const usesOutputs = dependence(used);
    const usesState = dependence(symbolsOf([expression]).filter((one) => !this.varied.has(one)));
    const operands = nodesOf([expression]).flatMap((node) => (usesOutputs(node) ? node.args : []));
    const finals = [...new Set(operands.filter((node) => !usesOutputs(node) && usesState(node)))];
    const columns = finals.map(() => symbol("a final value"));
    const onHost = substitution(
      finals.map((part, k) => [part, part.truth ? asTruth(columns[k]) : columns[k]]),
    )(expression);
    const symbols = [...this.model.varied, ...used, ...columns];
    return {
      name: output.name,
      form: "derived",
      uses: used.map((one) => positions.get(one) as number),
      finals: finals.map(asReal),
      value: formulaOf(onHost, symbols),
      domain: formulaOf(asReal(domainOf([onHost])), symbols),
      isComparison: isIndicator(expression),
    };
  }
}
