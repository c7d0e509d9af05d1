import { crc32 } from "node:zlib";
import Tinypool from "tinypool";
import { answer } from "../../run/threads/answer.js";
import { openLibrary } from "./native/library.js";

/** The entry point of a thread. */
export default async function run(task: Parameters<typeof answer>[0]): Promise<unknown> {
  const [result, moved] = await answer(task, { openLibrary, checksum: crc32 });
  return Tinypool.move({ [Tinypool.transferableSymbol]: moved, [Tinypool.valueSymbol]: result } as never);
}
