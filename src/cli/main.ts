#!/usr/bin/env node
import { loadProgram } from "./bundle.js";

await loadProgram().main(process.argv.slice(2));
