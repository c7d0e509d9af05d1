import type { CommandModule } from "yargs";
import { aligned, describeDevice, print, real, warn, whole } from "./format.js";
import { type StudyArguments, studyOptions } from "./options.js";
import { WaitNotice } from "./wait-notice.js";

const listed = (names: readonly string[]): string =>
  names.length === 0
    ? "0"
    : `${names.length} (${names.slice(0, 12).join(", ")}${names.length > 12 ? ", …" : ""})`;

function bytes(size: number): string {
  const power = Math.min(4, Math.floor(Math.log10(size) / 3));
  return `${real(size / 1000 ** power, 2)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

export const check: CommandModule<object, StudyArguments> = {
  command: "check <study>",
  describe: "Validate a study or a URDF file, and show what a run would do",
  builder: studyOptions,

  async handler(options) {
    const { nodePlatform, readStudyFile } = await import("../platform/node/platform.js");
    const { planStudy } = await import("../study/plan.js");
    const { chooseDevice } = await import("../run/device.js");
    const { assembleNominal, operationsPerStep, resultBytes, switchingFacts } = await import(
      "../run/inspect.js"
    );
    const { describeStructure } = await import("../study/linear.js");
    const { formOf } = await import("../problem/problem.js");
    const { warningsInF32 } = await import("../run/single-precision.js");

    // Scripts read this command's stderr for its warnings, so they are told only of a long wait.
    const notice = new WaitNotice(process.stderr.isTTY ? undefined : 10);
    async function examine() {
      notice.show("read");
      const study = await readStudyFile(options.study, options.set ?? [], { orRobot: true });
      notice.show("plan");
      const plan = await planStudy(study, nodePlatform);
      const choice = await chooseDevice(plan, options, nodePlatform);
      notice.show("compile");
      const nominal = await assembleNominal(plan);
      const operations = plan.simulation.hostIntegrator ? undefined : operationsPerStep(plan);
      return { plan, choice, nominal, operations, facts: switchingFacts(plan) };
    }
    const { plan, choice, nominal, operations, facts } = await examine().finally(() => notice.stop());
    const { device, precision, reason, warnings } = choice;
    const { problem, method, settings, linear } = plan.simulation;
    const control =
      settings.step === undefined
        ? `rtol ${real(settings.rtol)}, atol ${settings.atol === undefined || settings.atolByDirection ? "by state" : real(settings.atol)}`
        : `step ${real(settings.step)}`;
    const isFormula = plan.study.model.kind === "formula";
    print(
      `${options.study} is valid.`,
      "",
      ...aligned([
        ["kind", plan.study.model.kind],
        ...(isFormula ? [] : formOf(problem).describe(problem)).map(([label, value]) => [
          label,
          typeof value === "string" ? value : listed(value),
        ]),
        ...(linear ? describeStructure(linear) : []),
        ...facts.map(([label, names]) => [label, listed(names)]),
        ...(nominal.shift > 0 ? [["assembly", `moves the nominal start by ${real(nominal.shift, 3)}`]] : []),
        ...plan.renamings.map(({ part, from, to }, i) => [
          i === 0 ? "renamed" : "",
          `${part} "${from}" to ${to}`,
        ]),
        ["varied", listed(plan.design.names)],
        [
          "members",
          `${plan.design.spec.until ? "up to " : ""}${whole(plan.design.size)} (${plan.design.spec.type})`,
        ],
        ...(isFormula ? [] : [["method", `${method.name}, ${control}`]]),
        ...(operations === undefined || isFormula
          ? []
          : [["a step", `at most ${whole(operations)} operations`]]),
        ["size", `about ${bytes(resultBytes(plan))} of tables`],
        ["device", describeDevice(device, precision.name, reason)],
      ]),
    );
    warn([
      ...plan.warnings,
      ...warnings,
      ...(precision.name === "f32" ? warningsInF32(plan) : []),
      ...nominal.warnings,
    ]);
  },
};
