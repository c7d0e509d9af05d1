import { test } from "vitest";
import { expectRight, fieldCases } from "../../support/field.js";

test.each(fieldCases("machines"))("$name is right as it is written", (spec) =>
  expectRight(spec, { backend: "cpu", threads: 1 }),
);
