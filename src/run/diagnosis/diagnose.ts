// Finds out why members failed or lack an output, by experiments on the first of each kind.

import { InputError } from "../../input/place.js";
import { inWords } from "../../input/wording.js";
import type { Status } from "../../kernel/status.js";
import type { SolverSpec } from "../../methods/registry.js";
import type { Members } from "../../simulation/host/member-inputs.js";
import type { Simulation } from "../../simulation/simulation.js";
import { tableFlag } from "../../simulation/switching/table-watch.js";
import type { Plan } from "../../study/plan.js";
import { checkNewtonSize, fitsImplicitMethod } from "../../study/size.js";
import { readSolver } from "../../study/solver.js";
import type { Counts } from "../counts.js";
import { loadEngine } from "../engine.js";
import type { EngineCache } from "../engine-cache.js";
import { engineWithFallback, withImplicitMethod } from "../fallback.js";
import { sentences } from "../wording.js";
import { Experiments, type Load, Probe } from "./experiments.js";
import { type Ending, type Failure, type Findings, failureOf, succeeded } from "./failure.js";
import { causeAt, ended, investigate, told } from "./investigation.js";
import { explainUndefined } from "./undefined-outputs.js";

function membersAt({ design }: Plan, indices: readonly number[]): Members {
  const rows = indices.map((index) => {
    const columns = design.names.map(() => new Float64Array(1));
    design.fill(index, 1, columns);
    return columns;
  });
  const parameters = design.names.map((_, k) => Float64Array.from(rows, (row) => row[k][0]));
  return { count: indices.length, indices: Float64Array.from(indices), parameters };
}

class Diagnosis {
  private readonly probes = new Map<string, Probe | undefined>();
  readonly load: Load = async (simulation) => loadEngine(simulation, await this.engineCache.cpuBackend());

  constructor(
    private readonly plan: Plan,
    private readonly engineCache: EngineCache,
    private readonly signal?: AbortSignal,
  ) {}

  /** For a simulation that the run has compiled, or would on the CPU. */
  private ownProbe(simulation: Simulation): Probe {
    const key = [simulation.method.name, simulation.options.fallback].join();
    const compiled = () => this.engineCache.engine(simulation, "cpu");
    const probe = this.probes.get(key) ?? new Probe(simulation, this.load, this.signal, compiled);
    this.probes.set(key, probe);
    return probe;
  }

  /** For the solver that a study would get by asking; undefined if it would be refused. */
  private otherProbe(spec: SolverSpec): Probe | undefined {
    const { simulation, model, place } = this.plan;
    const key = JSON.stringify(spec);
    if (this.probes.has(key) || simulation.problem.form === "linear") return this.probes.get(key);
    try {
      const solver = readSolver({ ...spec, fallback: "none" }, model, simulation.schedule, place);
      if (solver.method.factorsJacobian) checkNewtonSize({ ...simulation, ...solver }, place);
      this.probes.set(key, new Probe({ ...simulation, ...solver }, this.load, this.signal));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    return this.probes.get(key);
  }

  /** Earlier versions kept only a sentence that names the member, so that is solved again. */
  async explainExample(status: Status, example: string): Promise<string> {
    const { plan, engineCache } = this;
    const member = Number.parseInt(example.replace("member ", ""), 10);
    const engine = await engineWithFallback(plan.simulation, engineCache, "cpu");
    const outcome = await engine.solve(membersAt(plan, [member]), this.signal);
    const failure = failureOf(member, outcome, 0, engineCache.labels);
    return failure.status === status ? this.explain(failure) : "";
  }

  async explain(failure: Failure): Promise<string> {
    const { plan } = this;
    const { retries, level = 0 } = failure;
    const simulation = { ...plan.simulation, ...plan.convergence?.levels[level] };
    if (failure.status === "chattering" || failure.status === "no_equilibrium") return "";
    const table = simulation.tables.find(
      ({ outside }, k) => outside === "fail" && failure.outsideTables & tableFlag(k),
    );
    if (table) return `There it read the table "${table.name}" outside its points.`;

    // Where the fallback's implicit method got further, it met what stands in the way.
    const ofOwnMethod = ({ solver }: { solver: string }): boolean =>
      solver.startsWith(`${simulation.method.name}/`);
    const byImplicit = retries.find((retry) => !ofOwnMethod(retry));
    const further = byImplicit && byImplicit.reached > failure.reached ? byImplicit : undefined;
    const member = membersAt(plan, [failure.member]);
    const { settings, method } = simulation;
    const implicit = this.ownProbe(withImplicitMethod(simulation));
    const fallsBack =
      simulation.options.fallback === "auto" &&
      !method.cpuOnly &&
      settings.step === undefined &&
      fitsImplicitMethod(simulation);
    const experiments =
      further || !ofOwnMethod(failure)
        ? new Experiments(implicit, member, settings)
        : new Experiments(this.ownProbe(simulation), member, settings, fallsBack ? implicit : undefined);

    let ending: Ending = further ?? failure;
    let inDouble: string | undefined;
    if (!failure.solver.endsWith("/f64")) {
      ending = await experiments.run();
      if (succeeded(ending))
        return `The precision is too low: it fails in ${failure.solver.split("/")[2]} and succeeds in f64. Use --backend cpu${plan.convergence ? "" : ", or set solver.fallback to auto"}.`;
      inDouble = `In f64 it ends ${ended(ending)}.`;
    }

    const under = (spec: SolverSpec): Experiments | undefined => {
      const other = this.otherProbe(spec);
      return other && new Experiments(other, member);
    };
    const { rtol, atol, max_step } = simulation.options;
    const control = Object.entries({ rtol, atol, max_step }).filter(([, value]) => value !== undefined);
    const finding = await investigate(experiments, ending, {
      controlled: () => under({}),
      implicit: () =>
        byImplicit || (method.factorsJacobian && settings.step === undefined)
          ? undefined
          : under({ method: "radau5", ...Object.fromEntries(control) }),
    });
    // The remedy for a failed assembly stands only where there is no finding.
    if (failure.status === "not_assembled") return finding;
    const tried = retries.filter((retry) => !further || retry === further);
    const fallback =
      tried.length > 0 &&
      `The fallback ran and failed too: ${inWords(tried.map((retry) => `${retry.solver} ended ${ended(retry)}`))}.`;
    return further ? sentences(fallback, finding) : sentences(inDouble, finding, fallback);
  }
}

/** An experiment that cannot run must not cost a finished run its results. */
async function attempted<T>(
  work: Promise<T>,
  otherwise: (note: string) => T,
  signal?: AbortSignal,
): Promise<T> {
  try {
    return await work;
  } catch (error) {
    signal?.throwIfAborted();
    const reason = String(error instanceof Error ? error.message : error).split("\n")[0];
    return otherwise(`The search for the cause could not run (${reason}).`);
  }
}

export async function diagnose(
  plan: Plan,
  counts: Counts,
  engineCache: EngineCache,
  signal?: AbortSignal,
): Promise<Findings> {
  const { simulation } = plan;
  const diagnosis = new Diagnosis(plan, engineCache, signal);
  const failures: Findings["failures"] = {};
  for (const [status, example] of Object.entries(counts.examples) as [Status, string][]) {
    const failure = counts.firstFailures?.[status];
    const work = failure ? diagnosis.explain(failure) : diagnosis.explainExample(status, example);
    failures[status] = await attempted(work, (note) => note, signal);
  }

  const firsts = counts.firstUndefined ?? {};
  const lacking = simulation.outputs.flatMap((output, k) =>
    k in firsts && output.form !== "derived" ? output : [],
  );
  const members = membersAt(
    plan,
    lacking.map((output) => firsts[simulation.outputs.indexOf(output)]),
  );
  const found =
    lacking.length === 0
      ? []
      : await attempted(
          explainUndefined(simulation, lacking, members, diagnosis.load, signal),
          (note) => lacking.map(() => note),
          signal,
        );
  const outputs = simulation.outputs.map((output, k) => {
    if (output.form !== "derived") return found[lacking.indexOf(output)];
    return k in firsts
      ? `In member ${firsts[k]} its expression leaves a function's domain, or divides by zero.`
      : undefined;
  });
  return { failures, outputs };
}

/** For one member that is only assembled. */
export async function diagnoseStart(
  simulation: Simulation,
  member: Members,
  counts: Counts,
  load: Load,
): Promise<Findings> {
  const failures: Findings["failures"] = {};
  for (const [status, failure] of Object.entries(counts.firstFailures ?? {}) as [Status, Failure][])
    failures[status] = told(await causeAt(new Experiments(new Probe(simulation, load), member), failure));
  return { failures, outputs: [] };
}
