import { crc32 } from "node:zlib";
import Tinypool from "tinypool";
import { answer } from "../../run/threads/answer.js";
import { scrambleWithoutVectors } from "../../sampling/cubes/owen.js";
import { openLibrary } from "./native/library.js";
import { addressSpaceLimit } from "./quotas.js";

if (Number.isFinite(addressSpaceLimit())) scrambleWithoutVectors();

/** The entry point of a thread. */
export default async function run(task: Parameters<typeof answer>[0]): Promise<unknown> {
  const [result, moved] = await answer(task, { openLibrary, checksum: crc32 });
  return Tinypool.move({ [Tinypool.transferableSymbol]: moved, [Tinypool.valueSymbol]: result } as never);
}
