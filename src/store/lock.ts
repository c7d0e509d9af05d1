// One writer to a folder. The holder may be on another host, so the lock is a file that it keeps touching.
import {
  closeSync,
  fstatSync,
  openSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { InputError } from "../input/place.js";

/** It has a thread of its own, since compiling a large model holds the main one for longer than others wait. */
const HEARTBEAT = `const { futimesSync } = require("node:fs");
setInterval(() => { try { futimesSync(require("node:worker_threads").workerData, new Date(), new Date()); } catch {} }, 1000);`;
/** A lock that is watched for this long, and is not touched, has no holder. */
const PATIENCE_MS = 10_000;
/** One this old needs no watching, even if the clocks of two hosts disagree. */
const ABANDONED_MS = 600_000;

interface Holder {
  readonly host: string;
  /** Tells containers, and one boot from the next, apart: process numbers mean something only within it. */
  readonly system?: string;
  readonly pid: number;
  readonly started?: string;
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** When a living process began, which tells it from a later one with its number. Linux only. */
function startOf(pid: number): string | undefined {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields?.[0] === "Z" ? "ended" : fields?.[19];
}

const thisProcess = (): Holder => ({
  host: hostname(),
  system: attempt(
    () => readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim() + readlinkSync("/proc/self/ns/pid"),
  ),
  pid: process.pid,
  started: startOf(process.pid),
});

/** Undefined if that cannot be told from here. */
function isAlive({ host, system, pid, started }: Holder): boolean | undefined {
  const here = thisProcess();
  if (host !== here.host || system !== here.system) return undefined;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  const start = startOf(pid);
  return start === undefined ? undefined : start === started;
}

/** Opens the file, because that makes NFS refresh what it has cached. */
function look(path: string): { text: string; touched: number } | undefined {
  try {
    return { text: readFileSync(path, "utf8"), touched: statSync(path).mtimeMs };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

/** Returns when the lock is gone, and throws if its holder lives. */
async function clearStale(folder: string, path: string, signal?: AbortSignal): Promise<void> {
  const seen = look(path);
  if (!seen) return;
  const holder = attempt((): Holder => JSON.parse(seen.text));
  const who = holder ? ` (process ${holder.pid} on ${holder.host})` : "";
  const busy = new InputError(
    `Another run is writing to ${folder}${who}.\n  Wait for it to end, or choose another --out.`,
  );
  const alive = holder && isAlive(holder);
  if (alive) throw busy;
  const watch = alive === undefined && Date.now() - seen.touched < ABANDONED_MS;
  for (
    const until = performance.now() + (watch ? PATIENCE_MS : 0);
    ;
    await sleep(200, undefined, { signal })
  ) {
    const now = look(path);
    if (now?.text !== seen.text) return;
    if (now.touched !== seen.touched) throw busy;
    if (performance.now() >= until) return rmSync(path, { force: true });
  }
}

export class Lock {
  private readonly heartbeat: Worker;

  private constructor(
    private readonly folder: string,
    private readonly path: string,
    private readonly descriptor: number,
  ) {
    const resourceLimits = { codeRangeSizeMb: 8 };
    this.heartbeat = new Worker(HEARTBEAT, {
      eval: true,
      execArgv: [],
      workerData: descriptor,
      resourceLimits,
    });
    this.heartbeat.on("error", () => {}).unref();
  }

  static async acquire(folder: string, signal?: AbortSignal): Promise<Lock> {
    const path = join(folder, "holonom.lock");
    for (;;) {
      let lock: Lock | undefined;
      try {
        lock = new Lock(folder, path, openSync(path, "wx"));
        writeFileSync(lock.descriptor, JSON.stringify(thisProcess()));
        return lock;
      } catch (error) {
        await lock?.release();
        if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
      }
      await clearStale(folder, path, signal);
    }
  }

  get isHeld(): boolean {
    const inode = attempt(() => statSync(this.path, { bigint: true }).ino);
    return inode !== undefined && inode === attempt(() => fstatSync(this.descriptor, { bigint: true }).ino);
  }

  /** A holder that was suspended may have been taken for dead, so it asks before each write. */
  confirm(): void {
    if (!this.isHeld)
      throw new Error(
        `${this.folder} was removed, or taken over by another run, while this one was writing.\n  Let the other run end, or choose another --out.`,
      );
  }

  async release(): Promise<void> {
    await this.heartbeat.terminate();
    const wasHeld = this.isHeld;
    attempt(() => closeSync(this.descriptor));
    if (wasHeld) attempt(() => rmSync(this.path));
  }
}
