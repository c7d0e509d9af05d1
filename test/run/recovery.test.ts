import { expect, onTestFinished, test, vi } from "vitest";
import { runStudy } from "../../src/index.js";
import { onEveryGpu } from "../support/devices.js";
import { expectNear, ode } from "../support/run.js";

const STUDY = {
  model: ode({ x: 1 }, { x: "-k*x" }, { k: 1 }),
  vary: { k: { linspace: [0, 2, 900] } },
  time: { end: 1 },
  solver: { method: "heun", step: 0.002 },
  outputs: { x: "x" },
};

function expectEveryMember({ run, tables }) {
  expect(run.statuses).toEqual({ ok: 900 });
  const exact = Array.from({ length: 900 }, (_, i) => Math.exp((-2 * i) / 899));
  expectNear([...tables.members.getChild("x")], exact, 1e-4);
}

/** Runs the study, and destroys its real device at the first batch; `always`, each later one too. */
async function runLosingDevice(device, always) {
  const { GPUQueue, GPUAdapter } = (await import("webgpu")).globals;
  onTestFinished(() => vi.restoreAllMocks());
  // These only watch: every call reaches Dawn.
  const requests = vi.spyOn(GPUAdapter.prototype, "requestDevice");
  const destroy = () => requests.mock.settledResults.at(-1).value.destroy();
  const { submit } = GPUQueue.prototype;
  let lost = false;
  vi.spyOn(GPUQueue.prototype, "submit").mockImplementation(function (commands) {
    submit.call(this, commands);
    if (lost && always) destroy();
  });
  const onProgress = ({ done }) => {
    if (done === 0 || lost) return;
    lost = true;
    destroy();
  };
  return runStudy(STUDY, { ...device.options, threads: 1, batchSize: 150, onProgress });
}

onEveryGpu((device) => {
  test("a destroyed device is replaced, and no member is lost", async () => {
    const result = await runLosingDevice(device, false);
    expectEveryMember(result);
    expect(result.run.solvers).toEqual({ "heun/gpu/f32": 900 });
    expect(result.run.warnings).toEqual([expect.stringMatching(/GPU failed .* a new device/)]);
  });

  test("when new devices fail too, the CPU finishes the run", async () => {
    const result = await runLosingDevice(device, true);
    expectEveryMember(result);
    expect(Object.keys(result.run.solvers)).toEqual(["heun/cpu/f64", "heun/gpu/f32"]);
    expect(result.run.warnings.at(-1)).toMatch(/remaining members ran on the CPU/);
  });
});

test("a dead thread's batches run again", async () => {
  // Otherwise the run would take over the one thread that an earlier test left idle.
  await runStudy(STUDY, { backend: "cpu", threads: 2 });
  const workers = [];
  const note = (worker) => workers.push(worker);
  process.on("worker", note);
  onTestFinished(() => process.off("worker", note));
  const onProgress = ({ done }) => done === 50 && workers[0].terminate();
  const result = await runStudy(STUDY, { backend: "cpu", threads: 1, batchSize: 10, onProgress });
  expectEveryMember(result);
  expect(result.run.warnings).toEqual([expect.stringMatching(/CPU thread failed/)]);
});
