import { expect, test } from "vitest";
import { cpuQuota } from "../../src/platform/node/quotas.js";
import { scalarScrambler } from "../../src/sampling/cubes/owen.js";
import { vectorScrambler } from "../../src/sampling/cubes/owen-vectors.js";

const V1 = "/sys/fs/cgroup/cpu/cpu.cfs";

test.each([
  ["a container", "0::/", { "/sys/fs/cgroup/cpu.max": "250000 100000\n" }, 2.5],
  [
    "a parent's limit",
    "0::/a/b",
    { "/sys/fs/cgroup/a/b/cpu.max": "max 100000\n", "/sys/fs/cgroup/a/cpu.max": "50000 100000\n" },
    0.5,
  ],
  [
    "the older hierarchy",
    "3:cpuset:/\n2:cpu,cpuacct:/docker/1",
    { [`${V1}_quota_us`]: "400000\n", [`${V1}_period_us`]: "100000\n" },
    4,
  ],
  [
    "no limit",
    "2:cpu:/",
    { [`${V1}_quota_us`]: "-1\n", [`${V1}_period_us`]: "100000\n" },
    Number.POSITIVE_INFINITY,
  ],
  ["another system", undefined, {}, Number.POSITIVE_INFINITY],
])("the CPU quota of %s is found", (_, groups, files, cores) => {
  expect(cpuQuota((path) => ({ "/proc/self/cgroup": groups, ...files })[path])).toBe(cores);
});

test("a process with few addresses scrambles to the same bits", () => {
  const keys = Int32Array.of(1, -22, 333, -4444, 55555);
  const [scalar, vector] = [scalarScrambler(), vectorScrambler()].map(({ digits, prefixes, scramble }) => {
    digits.set(digits.map((_, i) => Math.imul(i, 0x9e3779b9)));
    prefixes.set(prefixes.map((_, i) => (37 * i) % 4096));
    return [...scramble(keys, 1023)];
  });
  expect(scalar).toEqual(vector);
});
