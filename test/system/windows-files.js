// Preloaded into the command. It refuses what Windows refuses, and the removal of an open file, which NFS only puts off.
// The files that another program has open are listed in "held", in the working folder.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, resolve } from "node:path";

const { promises } = fs;
const opened = new Map();
const refusal = (syscall, path) =>
  Object.assign(new Error(`EPERM: ${syscall} ${path}`), { code: "EPERM", syscall });

function requireFree(syscall, path) {
  const held = fs.existsSync("held") ? fs.readFileSync("held", "utf8").split("\n") : [];
  const isOpen = [...opened.values()].some((file) => file.path === resolve(path));
  if (fs.existsSync(path) && (isOpen || held.includes(basename(path)))) throw refusal(syscall, path);
}

function noteOpen(descriptor, path, flags = "r") {
  if (/[<>:"|?*]|[. ]$/.test(basename(String(path)))) throw refusal("open", path);
  opened.set(descriptor, { path: resolve(String(path)), appends: String(flags).startsWith("a") });
}

function requireTruncatable(descriptor) {
  if (opened.get(descriptor)?.appends) throw refusal("ftruncate", opened.get(descriptor).path);
}

/** Runs `check` before a method. */
function before(object, name, check) {
  const original = object[name].bind(object);
  object[name] = (...args) => {
    check(...args);
    return original(...args);
  };
}

const [{ openSync }, { open }] = [fs, promises];
fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  noteOpen(descriptor, path, ...rest);
  return descriptor;
};
promises.open = async (path, ...rest) => {
  const handle = await open(path, ...rest);
  const { fd } = handle;
  noteOpen(fd, path, ...rest);
  before(handle, "truncate", () => requireTruncatable(fd));
  before(handle, "close", () => handle.fd >= 0 && opened.delete(fd));
  return handle;
};
before(fs, "closeSync", (descriptor) => opened.delete(descriptor));
before(fs, "ftruncateSync", requireTruncatable);
before(fs, "rmSync", (path) => requireFree("unlink", path));
before(promises, "rm", (path) => requireFree("unlink", path));
before(promises, "rename", (...paths) => paths.map((path) => requireFree("rename", path)));
syncBuiltinESMExports();
