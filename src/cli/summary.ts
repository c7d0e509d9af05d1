import type { Run } from "../study/run.js";
import { aligned, deviceKind, duration, real, whole } from "./format.js";

export function summary(
  { members, statuses, statistics, timings, device, study }: Run,
  folder: string,
): string[] {
  const ends = Object.entries(statuses).map(([status, count]) => `${whole(count)} ${status}`);
  const rows = statistics.map(({ output, count, mean, sd, min, max }) => [
    output,
    whole(count),
    real(mean),
    real(sd, 3),
    real(min),
    real(max),
  ]);
  return [
    `${whole(members)} ${members === 1 ? "member" : "members"} in ${duration(timings.total)}: ${ends.join(", ")}`,
    `${study.solver?.method} on the ${deviceKind(device)}, in ${device.precision}`,
    ...(rows.length > 0
      ? ["", ...aligned([["output", "count", "mean", "sd", "min", "max"], ...rows], 1)]
      : []),
    "",
    `Results are in ${folder}`,
  ];
}
