// Lorenz's equations by classical Runge-Kutta, as one would write them by hand: no checks, no slices.
@group(0) @binding(0) var<storage, read> rhos: array<f32>;
@group(0) @binding(1) var<storage, read_write> results: array<f32>;

const STEPS = 1000u;
const H = 0.001;

fn rate(p: vec3f, rho: f32) -> vec3f {
  return vec3f(10.0 * (p.y - p.x), p.x * (rho - p.z) - p.y, p.x * p.y - (8.0 / 3.0) * p.z);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let count = arrayLength(&rhos);
  if (id.x >= count) {
    return;
  }
  let rho = rhos[id.x];
  var p = vec3f(1.0, 0.0, 0.0);
  for (var i = 0u; i < STEPS; i++) {
    let k1 = rate(p, rho);
    let k2 = rate(p + 0.5 * H * k1, rho);
    let k3 = rate(p + 0.5 * H * k2, rho);
    let k4 = rate(p + H * k3, rho);
    p += (H / 6.0) * (k1 + 2.0 * (k2 + k3) + k4);
  }
  results[id.x] = p.x;
  results[count + id.x] = p.y;
  results[2u * count + id.x] = p.z;
}
