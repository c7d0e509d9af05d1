import { once } from "node:events";
import type { CommandModule } from "yargs";
import { InputError } from "../input/place.js";
import { print } from "./format.js";
import { last } from "./options.js";

const USUAL_PORT = 8642;

function portNumber(given: string | string[]): number {
  const text = last(given);
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InputError(`--port takes a whole number from 0 to 65535, not "${text}".`);
}

export const serve: CommandModule<object, { study?: string; port?: number }> = {
  command: "serve [study]",
  describe: "Edit, watch and run studies in a browser",
  builder: (command) =>
    command.positional("study", { type: "string", describe: "A study file to open" }).option("port", {
      type: "string",
      coerce: portNumber,
      describe: `0 takes any free port [${USUAL_PORT}, if it is free]`,
    }),

  async handler({ study, port }) {
    const { serve } = await import("../server/server.js");
    const { server, address } = await serve(study, port === undefined ? [USUAL_PORT, 0] : [port]);
    print(`Open ${address} in a browser. Ctrl-C stops the server.`);
    await once(server, "close");
  },
};
