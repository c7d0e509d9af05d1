// How large an input may be. docs/limits.md lists these numbers.
import type { Place } from "./place.js";

export const LIMITS = {
  documentBytes: 4_000_000,
  /** Beside those: the text of `tablePoints` points, as results pack them. */
  packedBytes: 22_000_000,
  fileBytes: 250_000_000,
  /** A table's file once decompressed, and its rows times the columns that are read. A CSV file can hold no more numbers. */
  unpackedBytes: 2_000_000_000,
  tableNumbers: 125_000_000,
  workbookBytes: 500_000_000,
  labelLength: 1000,
  documentDepth: 64,
  aliases: 5000,
  /** With every alias written out. */
  documentValues: 2_000_000,

  expressionLength: 1_000_000,
  expressionDepth: 200,
  definitionDepth: 400,
  /** Nodes made while a model's equations are derived. */
  derivedNodes: 2_000_000,
  /** Nodes differentiated, which take time and memory even where the derivative is zero. */
  differentiatedNodes: 20_000_000,
  /** Nodes made for a model, and nodes and instructions for each of its kernels, for each GB of the JavaScript heap. */
  modelNodesPerGigabyte: 1_000_000,
  kernelNodesPerGigabyte: 3_000_000,
  /** In a kernel that is built as native code, once its repeated code has become loops. */
  nativeInstructions: 250_000,

  /** Parameters, and likewise definitions. */
  names: 20_000,
  tables: 1000,
  /** In all of a model's tables. Six numbers a point keep an index within what f32 counts to. */
  tablePoints: 1_000_000,
  states: 5000,
  /** Coordinates, and likewise constraints and forces. */
  coordinates: 2000,
  /** Bodies and rod edges together, and likewise joints. */
  parts: 1000,
  /** Multiplications in one factorisation of the mass matrix with its constraints. */
  factorProducts: 1_000_000,

  outputs: 2000,
  /** Breakpoints, and likewise the times of one event. */
  breakpoints: 2000,
  events: 200,
  recordedValues: 20_000,
  recordedRows: 10_000_000,
  recordedNumbers: 100_000_000,
  resultBytes: 1_000_000_000_000,
} as const;

export const grouped = (count: number): string => count.toLocaleString("en-US");

/** `things` is what was counted, in the plural. */
export function checkLimit(count: number, limit: number, things: string, place: Place, remedy: string): void {
  if (count > limit)
    throw place.error(`This is ${grouped(count)} ${things}; the limit is ${grouped(limit)}.`, remedy);
}
