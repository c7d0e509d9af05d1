// Ten links on ball joints. None ever spins about its own axis, so each is a unit vector and the mass is constant.
import { add, dot, type Form, mul, solveSymmetric, sub, type Value } from "./algebra.js";

const links = Array.from({ length: 10 }, (_, k) => k);
const axes = [0, 1, 2];
const below = (k: number) => links.length - 1 - k;
const ACROSS = 1 / 12 + 0.05 ** 2 / 4;
const MASS = links.map((j) => links.map((k) => below(Math.max(j, k)) + (j === k ? 0.25 + ACROSS : 0.5)));
const INVERSE = links.map((j) =>
  solveSymmetric(
    MASS,
    links.map((k) => (j === k ? 1 : 0)),
  ),
);
const FALL = solveSymmetric(
  MASS,
  links.map((k) => -9.81 * (below(k) + 0.5)),
);
const vectors = (y: Value[], first: number) => links.map((k) => y.slice(first + 3 * k, first + 3 * k + 3));

export const chain: Form = {
  arrays: { inverse: INVERSE, fall: FALL },
  start: (spin) => [...links.flatMap(() => [1, 0, 0]), ...links.flatMap(() => [0, spin, 0])],
  rates(y) {
    const [e, v] = [vectors(y, 0), vectors(y, 30)];
    const tensions = solveSymmetric(
      links.map((j) => links.slice(0, j + 1).map((k) => mul(INVERSE[j][k], dot(e[j], e[k])))),
      links.map((k) => add(dot(v[k], v[k]), mul(FALL[k], e[k][2]))),
    );
    const pulls = axes.map((i) => links.map((k) => mul(tensions[k], e[k][i])));
    const accelerations = links.flatMap((j) =>
      axes.map((i) => sub(i === 2 ? FALL[j] : 0, dot(INVERSE[j], pulls[i]))),
    );
    return [...v.flat(), ...accelerations];
  },
  outputs: (y) => axes.map((i) => add(...vectors(y, 0).map((e) => e[i]))),
};
