import { jointRegistry } from "./joint.js";
import { cylindrical, distance, fixed, planar, prismatic, revolute, spherical, universal } from "./pairs.js";
import { rollingDisk, rollingSphere } from "./rolling.js";

export const JOINTS = jointRegistry([
  spherical,
  revolute,
  prismatic,
  cylindrical,
  universal,
  fixed,
  distance,
  planar,
  rollingDisk,
  rollingSphere,
]);
