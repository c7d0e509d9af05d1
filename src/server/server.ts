// Serves the page on loopback. Studies run in the browser, so the server only gives out files, from a list.
import { readdir, readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, resolve } from "node:path";
import { InputError, Place } from "../input/place.js";
import { decodeText } from "../input/text.js";
import type { Listing } from "../page/protocol.js";
import { packagePath } from "../platform/node/package.js";
import { nodePlatform } from "../platform/node/platform.js";
import { namedFiles } from "./named-files.js";

const LOOPBACK = "127.0.0.1";
const FIRST_BUNDLED = "andrews-tolerance.yaml";

const PAGE_FILES: ReadonlyMap<string, readonly [path: string, type: string]> = new Map([
  ["/", ["dist/site/index.html", "text/html"]],
  ["/page.js", ["dist/site/page.js", "text/javascript"]],
  ["/page.css", ["dist/site/page.css", "text/css"]],
  ["/study.schema.json", ["dist/study.schema.json", "application/json"]],
]);

/** No other site may frame the page or embed a file, and the page reaches no other site. */
const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

interface Answer {
  readonly status: number;
  readonly type: string;
  readonly body: string | Uint8Array;
}

const refusal = (status: number, reason: string): Answer => ({
  status,
  type: "text/plain",
  body: `${reason}\n`,
});

class Site {
  private files = new Map<string, string>();

  constructor(private readonly study: string | undefined) {}

  /** The studies are read again at each load of the page, so that it shows what is on the disk. */
  async list(): Promise<Listing> {
    const bundled = (await readdir(packagePath("studies"))).filter((name) => name.endsWith(".yaml"));
    const sources = [
      ...(this.study === undefined ? [] : [{ name: basename(this.study), path: this.study }]),
      ...[...new Set([FIRST_BUNDLED, ...bundled.sort()])].map((name) => ({
        name: `bundled/${name}`,
        path: packagePath(`studies/${name}`),
      })),
    ];
    const studies = await Promise.all(
      sources.map(async ({ name, path }) => ({
        name,
        text: decodeText((await nodePlatform.readFile(path, undefined, new Place())).bytes),
      })),
    );
    const named = await Promise.all(
      sources.toReversed().map(({ name, path }) => namedFiles(resolve(path), name)),
    );
    this.files = new Map(named.flatMap((files) => [...files]));
    return { studies, files: [...this.files.keys()] };
  }

  async answer({ method, url = "", headers, socket }: IncomingMessage): Promise<Answer> {
    // Another site could point a name of its own at this address, and would then count as the same origin.
    if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/i.test(headers.host ?? ""))
      return refusal(403, `Open this page as http://localhost:${socket.localPort}.`);
    if (method !== "GET" && method !== "HEAD") return refusal(405, "Nothing can be sent to this server.");
    const [path, query] = url.split(/\?(.*)/);
    if (path === "/studies")
      return { status: 200, type: "application/json", body: JSON.stringify(await this.list()) };
    const [own, type] = PAGE_FILES.get(path) ?? [];
    if (own && type)
      return { status: 200, type: `${type}; charset=utf-8`, body: await readFile(packagePath(own)) };
    const file = path === "/file" ? this.files.get(new URLSearchParams(query).get("name") ?? "") : undefined;
    if (file === undefined)
      return refusal(404, "Only the page, and the files that the study names, are served.");
    return {
      status: 200,
      type: "application/octet-stream",
      body: (await nodePlatform.readFile(file, undefined, new Place())).bytes,
    };
  }
}

function listen(server: Server, port: number): Promise<void> {
  return new Promise((done, fail) => server.once("error", fail).listen(port, LOOPBACK, done));
}

/** Listens on the first of the ports that is free, and gives the page's address. */
export async function serve(
  study: string | undefined,
  ports: readonly number[],
): Promise<{ server: Server; address: string }> {
  const site = new Site(study);
  await site.list();
  const server = createServer(async (request, response) => {
    const { status, type, body } = await site
      .answer(request)
      .catch((error: Error) => refusal(404, error.message));
    response.writeHead(status, { ...HEADERS, "Content-Type": type }).end(body);
  });
  for (const port of ports) {
    const failure = await listen(server, port).catch((error: NodeJS.ErrnoException) => error);
    if (!failure) return { server, address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/` };
    if (failure.code !== "EADDRINUSE" && failure.code !== "EACCES") throw failure;
  }
  throw new InputError(
    `--port ${ports[0]} is in use, or is not allowed.\n  Choose another, or leave the option out.`,
  );
}
