import type { DrawingKey } from "../results/poses.js";
/** The parts of run.json that a report shows. */
export interface RunSummary {
  readonly version: string;
  readonly device: { readonly backend: string; readonly description: string; readonly precision: string };
  readonly members: number;
  readonly statuses: Readonly<Partial<Record<string, number>>>;
  readonly warnings: readonly string[];
  readonly audit?: Audit | null;
  readonly study?: ShownStudy;
  /** The first release has none of these. */
  readonly name?: string;
  readonly nominal?: Readonly<Record<"parameters" | "outputs", Readonly<Record<string, number | null>>>>;
  readonly drawing?: DrawingKey;
}

export interface ShownStudy {
  readonly model: Readonly<Record<string, unknown>>;
  readonly parameters?: Readonly<Record<string, number>>;
  readonly time?: { readonly start?: number; readonly end: number | string };
  readonly solver?: {
    readonly method?: string;
    readonly step?: number;
    readonly rtol?: number;
    readonly atol?: unknown;
  };
  readonly convergence?: unknown;
  readonly stop_when?: number | string;
  readonly outputs?: Readonly<Record<string, unknown>>;
}

export interface Audit {
  readonly members: number;
  readonly outputs: readonly {
    readonly output: string;
    readonly error: number | null;
    readonly error_max: number | null;
    readonly spread: number | null;
  }[];
}

export const succeeded = (status: string): boolean => status === "ok" || status === "stopped";
