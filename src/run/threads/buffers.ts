import { isShared } from "../../simulation/host/constant-column.js";

/** A smaller buffer is copied sooner than it is moved. */
const LARGE = 2 ** 14;

/** The large buffers under some plain data, which can be moved to another thread. */
export function largeBuffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer.byteLength >= LARGE && !isShared(value.buffer)) found.add(value.buffer as ArrayBuffer);
  } else if (typeof value === "object" && value !== null) {
    for (const part of value instanceof Map ? value.values() : Object.values(value))
      largeBuffersIn(part, found);
  }
  return found;
}
