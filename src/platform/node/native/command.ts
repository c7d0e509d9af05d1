import { spawn } from "node:child_process";

/** The most of a program's output that is kept. */
const MOST_OUTPUT = 2 ** 20;

/** Runs a program with no shell, and gives what it printed. An abort ends the programs that it started too. */
export function runCommand(
  program: string,
  args: readonly string[],
  input: string,
  signal: AbortSignal,
): Promise<string> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const child = spawn(program, args, { detached: true, env: { ...process.env, LC_ALL: "C" } });
    const stop = (): void => {
      try {
        if (child.pid) process.kill(-child.pid);
      } catch {
        // It has ended already.
      }
    };
    const printed = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name].setEncoding("utf8").on("data", (text: string) => {
        if (printed[name].length < MOST_OUTPUT) printed[name] += text;
      });
    signal.addEventListener("abort", stop);
    process.on("exit", stop);
    child.on("error", reject);
    child.on("close", (code, ended) => {
      signal.removeEventListener("abort", stop);
      process.off("exit", stop);
      const lines = printed.stderr.split("\n").filter(Boolean);
      const cause =
        lines.find((line) => /error/i.test(line)) ?? lines[0] ?? `it ended with ${ended ?? `status ${code}`}`;
      if (code === 0) resolve(printed.stdout);
      else reject(new Error(cause.slice(0, 200)));
    });
    // A program that ends without reading its input is reported by its status.
    child.stdin.on("error", () => {});
    child.stdin.end(input);
  });
}
