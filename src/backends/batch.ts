// What goes to a back end, and what comes back.

export interface Batch {
  readonly count: number;
  /** A column for each of the program's inputs. */
  readonly inputs: readonly Float64Array[];
  readonly uniforms: readonly number[];
  readonly table: Float64Array;
  /** The most records that any member of the batch writes. */
  readonly recordRows: number;
}

export type Reals = Float32Array | Float64Array;

export interface BatchResult {
  /** Entries from one column to the next. */
  readonly stride: number;
  /** [result × member] */
  readonly results: Reals;
  /** [row × value × member] */
  readonly records: Reals;
}

/** A batch whose input columns lie end to end, as a GPU holds them. */
export type PackedBatch = Omit<Batch, "inputs"> & { readonly inputs: Float32Array<ArrayBuffer> };

export interface PackedResult extends BatchResult {
  readonly results: Float32Array;
  readonly records: Float32Array;
}
