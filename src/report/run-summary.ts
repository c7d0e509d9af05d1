/** The parts of run.json that a report shows. */
export interface RunSummary {
  readonly version: string;
  readonly device: { readonly backend: string; readonly description: string; readonly precision: string };
  readonly members: number;
  readonly statuses: Readonly<Partial<Record<string, number>>>;
  readonly warnings: readonly string[];
  readonly audit?: Audit | null;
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
