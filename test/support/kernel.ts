import { Builder } from "../../src/kernel/builder.js";
import { compile } from "../../src/kernel/compile.js";
import { symbol } from "../../src/symbolic/expr.js";

/** Runs `body(kernel, inputs, precision)` for each row of the columns, and gives a column for each result. */
export async function runKernel(device, columns, body) {
  const backend = await device.open();
  try {
    const kernel = new Builder();
    const inputs = columns.map(() => symbol("input"));
    const status = kernel.variable();
    let results = [];
    const [begin] = kernel.phase(() => {
      results = body(kernel, inputs, backend.precision).map((value) => kernel.variable(value));
      status.set(1);
    });
    const source = { inputs, uniforms: [], begin, advance: [], finish: [], status, results };
    const runner = await backend.load(compile(source, backend.precision, backend));
    const count = columns[0].length;
    const batch = {
      count,
      inputs: columns.map((column) => Float64Array.from(column)),
      uniforms: [],
      table: new Float64Array(),
      recordRows: 0,
    };
    const raw = await runner.run(batch);
    return results.map((_, k) => [...raw.results.subarray(k * raw.stride, k * raw.stride + count)]);
  } finally {
    await backend.close();
  }
}
