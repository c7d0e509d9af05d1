import { test } from "vitest";
import { expectRight, fieldCases } from "../support/field.js";

test.each([...fieldCases("answers"), ...fieldCases("tables")])(
  "$name gives its right values as it is written",
  (spec) => expectRight(spec, { backend: "cpu" }),
);
