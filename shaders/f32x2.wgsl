// Pairs of floats, x + y with |y| at most half a unit in the last place of x: about 14 digits
// (Dekker, Numerische Mathematik 18 (1971)). One of the f32x2-*.wgsl files supplies the exact
// two_sum, ordered_sum (which may assume |a| ≥ |b|) and two_product.

alias Real = vec2f;

fn leading(x: Real) -> f32 {
  return x.x;
}

fn real(x: f32) -> Real {
  return Real(x, 0.0);
}

fn uniform_at(index: u32) -> Real {
  let both = batch.uniforms[index / 2u];
  return select(both.xy, both.zw, index % 2u == 1u);
}

// The error term of an overflow is a NaN, which would spoil a later 1/∞ = 0.
fn normalised(head: f32, tail: f32) -> Real {
  return select(real(head), ordered_sum(head, tail), finite(head));
}

fn pair_add(a: Real, b: Real) -> Real {
  let sum = two_sum(a.x, b.x);
  return normalised(sum.x, sum.y + opaque(a.y + b.y));
}

fn pair_mul(a: Real, b: Real) -> Real {
  let product = two_product(a.x, b.x);
  return normalised(product.x, product.y + (a.x * b.y + a.y * b.x));
}

// a − q·b, whose leading terms cancel exactly.
fn left_over(a: Real, q: f32, b: Real) -> f32 {
  let product = two_product(q, b.x);
  return opaque(opaque(a.x - product.x) - product.y) + (a.y - q * b.y);
}

fn pair_div(a: Real, b: Real) -> Real {
  let q = opaque(a.x / b.x);
  return normalised(q, select(0.0, left_over(a, q, b) / b.x, finite(b.x)));
}

fn pair_sqrt(a: Real) -> Real {
  let root = opaque(sqrt(a.x));
  return normalised(root, select(0.0, left_over(a, root, real(root)) / (2.0 * root), root > 0.0));
}

fn pair_floor(a: Real) -> Real {
  let head = floor(a.x);
  return normalised(head, select(0.0, floor(a.y), head == a.x));
}

fn pair_lt(a: Real, b: Real) -> bool {
  return (a.x < b.x) | ((a.x == b.x) & (a.y < b.y));
}

fn pair_le(a: Real, b: Real) -> bool {
  return (a.x < b.x) | ((a.x == b.x) & (a.y <= b.y));
}
