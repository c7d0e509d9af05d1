// Planar chains with stops and dry friction, and an independent solution of them by Moreau's time stepping.
// That locates nothing: in each tiny step it finds the impulses by projected Gauss-Seidel sweeps.

const GRAVITY = 9.81;

/** Each link is a uniform bar of length 1, drawn along x. It has `mass`, and the keys of its hinge. */
export function chainModel(links, rest = {}) {
  const each = (entry) => Object.fromEntries(links.map(entry));
  return {
    kind: "multibody",
    gravity: [0, -GRAVITY, 0],
    bodies: each(({ mass }, k) => [
      `b${k}`,
      { mass, inertia: [mass / 100, mass / 12, mass / 12], position: [k + 0.5, 0, 0] },
    ]),
    joints: each(({ mass: _, ...keys }, k) => [
      `j${k}`,
      {
        type: "revolute",
        bodies: [k ? `b${k - 1}` : "ground", `b${k}`],
        at: [k, 0, 0],
        axis: [0, 0, 1],
        ...keys,
      },
    ]),
    ...rest,
  };
}

function inverse(matrix) {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  for (const [k, pivot] of rows.entries()) {
    const lead = pivot[k];
    for (const j of pivot.keys()) pivot[j] /= lead;
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[k];
      for (const j of row.keys()) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row) => row.slice(n));
}

const running = (values) => values.map((_, k) => values.slice(0, k + 1).reduce((a, b) => a + b));

/** The inverse mass matrix and the free accelerations of the hinges, from Lagrange's equations in absolute angles. */
function freeMotion(links, q, v) {
  const [angle, spin] = [q, v].map(running);
  const beyond = links.map((_, k) => links.slice(k + 1).reduce((total, { mass }) => total + mass, 0));
  const coupling = (i, j) => links[Math.max(i, j)].mass / (i === j ? 3 : 2) + beyond[Math.max(i, j)];
  const mobility = inverse(angle.map((a, i) => angle.map((b, j) => coupling(i, j) * Math.cos(a - b))));
  const torque = (k) => (links[k] ? -(links[k].damping ?? 0) * v[k] : 0);
  const force = angle.map((a, i) =>
    angle.reduce(
      (total, b, j) => total - coupling(i, j) * Math.sin(a - b) * spin[j] ** 2,
      torque(i) - torque(i + 1) - GRAVITY * (links[i].mass / 2 + beyond[i]) * Math.cos(a),
    ),
  );
  const differences = (values) => values.map((x, k) => x - (values[k - 1] ?? 0));
  const half = mobility.map(differences);
  return {
    mobility: half.map((row, i) => row.map((x, j) => x - (half[i - 1]?.[j] ?? 0))),
    free: differences(mobility.map((row) => row.reduce((total, x, j) => total + x * force[j], 0))),
  };
}

/** The hinges' angles at the end. The error is of first order in the step. */
export function timeStepped(links, end, steps) {
  const h = end / steps;
  let [q, v] = ["angle", "rate"].map((key) => links.map(({ start }) => start?.[key] ?? 0));
  for (let step = 0; step < steps; step++) {
    const middle = q.map((x, k) => x + (h / 2) * v[k]);
    const { mobility, free } = freeMotion(links, middle, v);
    const next = v.map((x, k) => x + h * free[k]);
    const [rubbing, stopping] = [0, 1].map(() => links.map(() => 0));
    for (let sweep = 0, moved = 1; sweep < 2000 && moved > 1e-12; sweep++) {
      moved = 0;
      const relax = (impulses, k, wanted, low, high) => {
        const impulse = Math.min(Math.max(impulses[k] + (wanted - next[k]) / mobility[k][k], low), high);
        for (const i of next.keys()) next[i] += mobility[i][k] * (impulse - impulses[k]);
        moved += Math.abs(impulse - impulses[k]);
        impulses[k] = impulse;
      };
      for (const [
        k,
        { friction = 0, limits: [low, high] = [-Infinity, Infinity], restitution = 0 },
      ] of links.entries()) {
        relax(rubbing, k, 0, -h * friction, h * friction);
        if (middle[k] <= low) relax(stopping, k, -restitution * Math.min(v[k], 0), 0, Infinity);
        if (middle[k] >= high) relax(stopping, k, -restitution * Math.max(v[k], 0), -Infinity, 0);
      }
    }
    [q, v] = [middle.map((x, k) => x + (h / 2) * next[k]), next];
  }
  return q;
}
