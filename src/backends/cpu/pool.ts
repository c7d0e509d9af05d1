/** Threads that answer tasks. Both are plain data. */
export interface WorkerPool {
  readonly threads: number;
  readonly description: string;
  /** The buffers in `moved` go to the thread without a copy, and are empty here afterwards. */
  run<Result>(task: object, signal?: AbortSignal, moved?: readonly ArrayBuffer[]): Promise<Result>;
  close(): Promise<void>;
}
