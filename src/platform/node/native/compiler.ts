import { createHash } from "node:crypto";
import { rm } from "node:fs/promises";
import type { NativeCompiler } from "../../../backends/cpu/native-builds.js";
import { interleavedVectors, printC } from "../../../backends/native/print.js";
import type { FunctionLengths } from "../../../kernel/passes/pieces.js";
import { readPackageFile } from "../package.js";
import { cached, cacheFolder } from "./cache.js";
import { runCommand } from "./command.js";
import { openLibrary } from "./library.js";
import { findToolchain, type Toolchain } from "./toolchain.js";

export function systemCompiler(lengths?: FunctionLengths): NativeCompiler {
  let toolchain: Promise<Toolchain> | undefined;
  return {
    async build(kernel, signal) {
      toolchain ??= findToolchain(signal);
      const { program, flags, header, width, identity } = await toolchain;
      const vectors = interleavedVectors(kernel);
      const { text, cells } = printC(kernel, vectors, lengths);
      const source = [...[header, "frame.h"].map((name) => readPackageFile(`native/${name}`)), text].join(
        "\n",
      );
      const digest = createHash("sha256")
        .update(JSON.stringify([flags, identity]))
        .update(source)
        .digest("hex");
      const compile = (path: string): Promise<unknown> =>
        runCommand(program, [...flags, "-x", "c", "-", "-o", path], source, signal).catch(
          ({ message }: Error) => {
            throw new Error(`${program} failed (${message})`);
          },
        );
      const path = await cached(digest, compile).catch((error: NodeJS.ErrnoException) => {
        throw error.code ? new Error(`${cacheFolder()} cannot be written (${error.code})`) : error;
      });
      try {
        openLibrary(path);
      } catch (error) {
        // If it is damaged, the next run builds it again.
        await rm(path, { force: true }).catch(() => {});
        throw new Error(`the library could not be loaded (${(error as Error).message})`);
      }
      return { path, width, lanes: vectors * width, cells };
    },
  };
}
