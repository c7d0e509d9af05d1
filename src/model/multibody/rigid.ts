// Reads a rigid body.
import { z } from "zod";
import { keys } from "../../input/validate.js";
import { expressionSchema } from "../scope.js";
import type { BodyData } from "./body.js";
import { readInertia, shiftResidue } from "./inertia.js";
import { orientationSchema, readOrientation } from "./orientation.js";
import { type Reader, vectorSchema, vectorsSchema } from "./reader.js";

export const bodySchema = keys({
  mass: expressionSchema,
  inertia: vectorsSchema.optional(),
  position: vectorSchema.optional(),
  orientation: orientationSchema.optional(),
  velocity: vectorSchema.optional(),
  angular_velocity: vectorSchema.optional(),
  markers: z.record(z.string(), vectorSchema).optional(),
});

export function readRigidBody(spec: z.infer<typeof bodySchema>, reader: Reader): BodyData {
  const mass = reader.at("mass").mass(spec.mass, "mass");
  const position = reader.at("position").vector(spec.position);
  return {
    mass,
    inertia: readInertia(spec.inertia ?? [0, 0, 0], shiftResidue(mass, position), reader.at("inertia")),
    position,
    orientation: readOrientation(spec.orientation, reader.at("orientation")),
    velocity: reader.at("velocity").vector(spec.velocity),
    angularVelocity: reader.at("angular_velocity").vector(spec.angular_velocity),
  };
}
