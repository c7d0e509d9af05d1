// Exact sums and products whose error terms come from the significands as integers, which no
// compiler may reassociate and no rounding mode changes. An error fits in 32 bits, so the high
// words of the exact result, which cancel, are never formed.

fn biased_exponent(x: f32) -> i32 {
  return i32((bitcast<u32>(x) >> 23u) & 0xffu);
}

// x = significand · 2^(biased_exponent − 150)
fn significand(x: f32) -> i32 {
  let size = i32((bitcast<u32>(x) & 0x7fffffu) | 0x800000u);
  return select(size, -size, bitcast<i32>(x) < 0);
}

// count · 2^power, in two steps since 2^power alone may be out of range.
fn times_power_of_two(count: i32, power: i32) -> f32 {
  let half = clamp(power / 2, -126, 127);
  return opaque(f32(count) * power_of_two(f32(half))) * power_of_two(f32(clamp(power - half, -126, 127)));
}

fn two_sum(first: f32, second: f32) -> vec2f {
  let swap = biased_exponent(first) < biased_exponent(second);
  let a = opaque(select(first, second, swap));
  let b = opaque(select(second, first, swap));
  let sum = opaque(a + b);
  let unit = biased_exponent(b);
  let gap = biased_exponent(a) - unit;
  let grown = biased_exponent(sum) - unit;
  let error = (significand(a) << u32(gap & 31)) + significand(b) - (significand(sum) << u32(grown & 31));
  // A sum that has shrunk below b's exponent is exact, and far apart a and b are the pair already.
  let near = vec2f(sum, select(times_power_of_two(error, unit - 150), 0.0, (grown < 0) | (unit == 0)));
  return select(near, vec2f(a, b), gap > 25);
}

fn ordered_sum(a: f32, b: f32) -> vec2f {
  return two_sum(a, b);
}

fn two_product(a: f32, b: f32) -> vec2f {
  let product = opaque(a * b);
  let unit = biased_exponent(a) + biased_exponent(b) - 150;
  let error = significand(a) * significand(b) - (significand(product) << u32((biased_exponent(product) - unit) & 31));
  let normal = min(biased_exponent(product), min(biased_exponent(a), biased_exponent(b))) > 0;
  return vec2f(product, select(0.0, times_power_of_two(error, unit - 150), normal));
}
