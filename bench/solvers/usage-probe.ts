// Loaded into a measured command. As that exits, this prints what it used as its last line.
import { existsSync, readFileSync, writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

/** User and system time in clock ticks: fields 14 and 15 of a `stat` file of Linux. */
function ticks(path: string): number {
  const fields = readFileSync(path, "utf8").replace(/.*\) /s, "").split(" ");
  return Number(fields[11]) + Number(fields[12]);
}

if (isMainThread) {
  process.on("exit", () => {
    const main = `/proc/self/task/${process.pid}/stat`;
    const mainShare = existsSync(main) ? ticks(main) / ticks("/proc/self/stat") : undefined;
    const peakMegabytes = (1024 * process.resourceUsage().maxRSS) / 1e6;
    writeSync(1, `\n${JSON.stringify({ peakMegabytes, mainShare })}\n`);
  });
}
