import { contact } from "./contact.js";
import { forceRegistry } from "./force.js";
import { jointForce, jointTorque, load } from "./loads.js";
import { axialSpring, spring, torsionalSpring } from "./springs.js";

export const FORCES = forceRegistry([
  spring,
  torsionalSpring,
  axialSpring,
  jointTorque,
  jointForce,
  load,
  contact,
]);
