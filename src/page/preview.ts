// Checks the study as it is typed, and finds the nominal member's motion.
import type { Document } from "../input/document.js";
import { type Scene, sceneOf } from "../report/picture/scene.js";
import { assembleNominal } from "../run/inspect.js";
import { solvePoses } from "../run/poses.js";
import { planStudy } from "../study/plan.js";
import type { Platform } from "../study/platform.js";

export interface Preview {
  readonly members: number;
  readonly warnings: readonly string[];
  readonly scene: Scene | undefined;
}

export async function preview(study: Document, platform: Platform, signal: AbortSignal): Promise<Preview> {
  const plan = await planStudy(study, platform);
  signal.throwIfAborted();
  const { warnings, unmet } = await assembleNominal(plan);
  const pool = platform.startThreads(1);
  try {
    const poses = await solvePoses(plan, pool, unmet && { member: null, constraints: unmet }, signal);
    return {
      members: plan.design.size,
      warnings: [...plan.warnings, ...warnings],
      scene: poses && sceneOf(poses.drawing, poses.points),
    };
  } finally {
    await pool.close();
  }
}
