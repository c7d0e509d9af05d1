import { request } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../../src/server/server.js";
import { folderWith, holonom } from "../support/cli.js";

async function started() {
  const folder = folderWith({
    "work/study.yaml": "model: ../parts/model.yaml\ndesign: { file: runs.csv }\n",
    "work/runs.csv": "runs",
    "work/private.txt": "private",
    "parts/model.yaml": "kind: formula\ntables: { f: { file: data/f.csv } }\n",
    "parts/data/f.csv": "points",
  });
  const { server, address } = await serve(join(folder, "work/study.yaml"), [0]);
  onTestFinished(() => server.close());
  const ask = (path, options = {}) =>
    new Promise((done, fail) => {
      const receive = async (response) =>
        done([response.statusCode, Buffer.concat(await response.toArray()).toString()]);
      request(address, { path, agent: false, ...options }, receive)
        .on("error", fail)
        .end();
    });
  return { folder, server, ask };
}

test("it listens on loopback, and serves the page and the files that the study names", async () => {
  const { server, ask } = await started();
  expect(server.address().address).toBe("127.0.0.1");
  expect(await ask("/")).toEqual([200, expect.stringContaining("<title>holonom")]);
  expect(await ask("/file?name=runs.csv", { headers: { host: "localhost:1234" } })).toEqual([200, "runs"]);
  expect(await ask("/file?name=../parts/data/f.csv")).toEqual([200, "points"]);
  expect((await ask("/file?name=bundled/data/road.csv"))[0]).toBe(200);
  expect(JSON.parse((await ask("/studies"))[1]).studies[0].name).toBe("study.yaml");
});

test("it refuses other files, other host names and other methods", async () => {
  const { folder, ask } = await started();
  const others = [
    "private.txt",
    "runs.csv/../private.txt",
    join(folder, "work/private.txt"),
    "bundled/../package.json",
    "__proto__",
  ];
  for (const path of [
    ...others.flatMap((name) => [`/${name}`, `/file?name=${encodeURIComponent(name)}`]),
    "/file",
    "/../package.json",
    "/%",
  ])
    expect((await ask(path))[0], path).toBe(404);
  for (const host of ["example.test", "localhost.example.test", "127.0.0.1.example.test:80"])
    for (const path of ["/", "/studies", "/file?name=runs.csv"])
      expect((await ask(path, { headers: { host } }))[0]).toBe(403);
  expect((await ask("/studies", { method: "POST" }))[0]).toBe(405);
});

test("a missing study, a bad port and a port in use are errors without a stack", async () => {
  const { folder, server } = await started();
  for (const [args, message] of [
    [["none.yaml"], /^error: Cannot read none.yaml/],
    [["--port", "http"], /--port takes a whole number/],
    [["--port", String(server.address().port)], /is in use/],
  ])
    expect(holonom(folder, "serve", ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
});
