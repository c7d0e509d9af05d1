import { test } from "vitest";
import { CLOSING, expectFormsAgree, randomMechanism } from "../support/random-mechanisms.js";

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

test.each(seeds(8))("both forms agree on random tree %d", (seed) =>
  expectFormsAgree(randomMechanism(seed, { size: 5, rough: seed % 2 === 1, floating: seed % 3 === 2 })),
);

test.each(CLOSING)("both forms agree on a random loop that a %s joint closes", (closing) => {
  const seed = CLOSING.indexOf(closing);
  return expectFormsAgree(
    randomMechanism(seed, { closing, rough: seed % 2 === 0, floating: seed % 4 === 3 }),
  );
});
