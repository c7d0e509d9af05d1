// Exact sums and products in floating point. Their error terms are zero on paper, so every step is
// hidden from the compiler. They also need rounding to nearest. The self-test checks both.

fn two_sum(first: f32, second: f32) -> vec2f {
  let a = opaque(first);
  let b = opaque(second);
  let sum = opaque(a + b);
  let taken = opaque(sum - a);
  return vec2f(sum, opaque(a - opaque(sum - taken)) + opaque(b - taken));
}

fn ordered_sum(a: f32, second: f32) -> vec2f {
  let b = opaque(second);
  let sum = opaque(a + b);
  return vec2f(sum, b - opaque(sum - a));
}

// Two parts of 12 bits, whose products are exact.
fn split(x: f32) -> vec2f {
  let head = bitcast<f32>((bitcast<u32>(x) + 0x800u) & 0xfffff000u);
  return vec2f(head, opaque(x - head));
}

fn two_product(a: f32, b: f32) -> vec2f {
  let product = opaque(a * b);
  let p = split(a);
  let q = split(b);
  return vec2f(product, opaque(opaque(opaque(p.x * q.x - product) + p.x * q.y) + p.y * q.x) + p.y * q.y);
}
