import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** A file that ships with the package. This module is two folders deep in both src/ and dist/. */
export const packagePath = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const readPackageFile = (path: string): string => readFileSync(packagePath(path), "utf8");

export const VERSION: string = JSON.parse(readPackageFile("package.json")).version;
