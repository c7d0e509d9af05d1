// A real Slurm with one node, on loopback, that lasts for one test.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { available } from "../support/require.js";
import { until } from "./processes.js";

const PATH = `${process.env.PATH}:/usr/sbin`;

export const hasSlurm = available(
  ["munged", "slurmctld", "slurmd", "sbatch"].every(
    (program) => spawnSync(program, ["--version"], { env: { PATH } }).error === undefined,
  ),
  "Slurm and munge",
);

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), "slurm-"));
  const at = (name) => join(folder, name);
  const [host] = hostname().split(".");
  const { username } = userInfo();
  const [controllerPort, nodePort] = await freePorts(2);
  writeFileSync(at("key"), randomBytes(128), { mode: 0o600 });
  writeFileSync(
    at("slurm.conf"),
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${at("munge")},cred_expire=5
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=${at("state")}
SlurmdSpoolDir=${at("spool")}
SlurmctldPidFile=${at("slurmctld.pid")}
SlurmdPidFile=${at("slurmd.pid")}
SlurmctldLogFile=${at("slurmctld.log")}
SlurmdLogFile=${at("slurmd.log")}
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP
`,
  );
  const env = { ...process.env, PATH, SLURM_CONF: at("slurm.conf") };
  const slurm = (command, ...args) => execFileSync(command, args, { env, encoding: "utf8" }).trim();
  const daemons = [];
  const launch = (command, ...args) => {
    const child = spawn(command, args, { env, stdio: "ignore" });
    daemons.unshift({ child, ended: once(child, "exit") });
  };
  onTestFinished(async () => {
    try {
      slurm("scancel", "--partition=main");
      await until(() => slurm("squeue", "--noheader") === "");
    } finally {
      for (const { child, ended } of daemons) {
        child.kill();
        await ended;
      }
      rmSync(folder, { recursive: true, force: true });
    }
  }, 150_000);

  const files = ["key", "pid", "log", "seed"].map((name) => `--${name}-file=${at(name)}`);
  launch("munged", "--foreground", "--force", `--socket=${at("munge")}`, ...files);
  await until(() => existsSync(at("munge")));
  launch("slurmctld", "-D");
  launch("slurmd", "-D");
  await until(() => spawnSync("sinfo", ["-h", "-o", "%t"], { env }).stdout.toString().trim() === "idle");
  return { env, slurm };
}
