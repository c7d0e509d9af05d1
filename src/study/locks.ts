// Warns of a mechanism that has no freedom and no drive.
import { inWords, rounded } from "../input/wording.js";
import type { Lock } from "../model/kind.js";
import { describeMisalignment } from "../model/multibody/axes.js";
import type { Schedule } from "../simulation/simulation.js";

function cause({ nearlyRedundant }: Lock): string {
  if (!nearlyRedundant) return "Remove a constraint, or choose a joint that allows more.";
  const { constraints, misfit, misalignment } = nearlyRedundant;
  const finding = `The equations of ${inWords(constraints)} are nearly redundant`;
  if (!misalignment)
    return `${finding}, to within ${rounded(misfit, 1)} of their size. If one should follow from the others, remove it or give its axes and numbers exactly; if the pose is next to a singular one, start elsewhere.`;
  return `${finding}: ${describeMisalignment(misalignment)}. Make the axes exactly ${misalignment.slides ? "square" : "parallel"}, or give the loop play with a spherical and a universal joint.`;
}

/** A run of no length asks only for the pose and the reactions, which a structure has too. */
export function lockWarnings(lock: Lock | undefined, { start, latestEnd }: Schedule): string[] {
  if (!lock || latestEnd === start) return [];
  const subject = lock.part ? `The part made of ${inWords(lock.part)}` : "The mechanism";
  const structure = lock.nearlyRedundant
    ? ""
    : ` If it is meant as a structure, set \`time.end\` to ${start}.`;
  const drive = lock.thwartedDrive
    ? `, so the drive of ${lock.thwartedDrive} cannot move it`
    : " and no drive, so it cannot move";
  return [
    `${subject} has no freedom${drive}: it is locked by ${inWords(lock.constraints)}. ${cause(lock)}${structure}`,
  ];
}
