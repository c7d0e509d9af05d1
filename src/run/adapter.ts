// Picks one of the adapters that were found, and says what is amiss with them.
import { InputError } from "../input/place.js";
import type { AdapterChoice, AdapterSearch } from "../study/platform.js";

export const refuse = (problem: string, remedy: string): InputError =>
  new InputError(`${problem}\n  ${remedy}`);

export const loadingProblem = (problem: string): string =>
  `WebGPU could not be loaded: ${problem.replace(/\.$/, "")}. The manual's page on platforms says what it needs.`;

/** Drivers write a name with spaces, and Dawn with hyphens. */
const plain = (text: string): string => text.toLowerCase().replace(/[\s-]+/g, " ");

/** `wanted` is a number in the list of `holonom devices`, or part of a description. */
export function matchingAdapter({ adapters, problem }: AdapterSearch, wanted = ""): AdapterChoice {
  const found =
    (/^\d$|^[1-9]\d$/.test(wanted) && adapters[Number(wanted)]) ||
    adapters.find(({ device }) => plain(device.description).includes(plain(wanted)));
  if (found) return found;
  if (adapters.length === 0)
    throw problem
      ? refuse(`There is no WebGPU adapter. ${loadingProblem(problem)}`, "Mend that, or use --backend cpu.")
      : refuse(
          "There is no WebGPU adapter.",
          "Install a GPU driver or a software adapter, or use --backend cpu.",
        );
  throw refuse(
    `--adapter: No adapter matches "${wanted}".`,
    `There are: ${adapters.map(({ device }, k) => `${k}: ${device.description}`).join("; ")}.`,
  );
}

/** `wasNamed` tells whether the user picked the adapter. */
export function assignmentWarnings(
  { adapters, assigned }: AdapterSearch,
  chosen: AdapterChoice,
  wasNamed: boolean,
): string[] {
  if (!assigned || (wasNamed && (chosen.copies <= 1 || chosen.device.software))) return [];
  const given = `${assigned.variable} assigns this job ${assigned.count === 1 ? "one GPU" : `${assigned.count} GPUs`}`;
  if (chosen.device.software)
    return [
      `${given}, but only a software adapter was found, which runs on the CPU. Install the GPU's Vulkan driver on this node.`,
    ];
  const visible = adapters.reduce((sum, { device, copies }) => sum + (device.software ? 0 : copies), 0);
  return visible > assigned.count
    ? [
        `${given}, but ${visible} are visible, and WebGPU does not heed the assignment. This run may be on another job's GPU. Have the cluster hide the others (ConstrainDevices=yes in Slurm's cgroup.conf), or pick one with --adapter.`,
      ]
    : [];
}
