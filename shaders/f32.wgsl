// Single precision. Ordinary operators serve, so there is little to define.

alias Real = f32;

fn leading(x: Real) -> f32 {
  return x;
}

fn real(x: f32) -> Real {
  return x;
}

fn uniform_at(index: u32) -> Real {
  return batch.uniforms[index / 4u][index % 4u];
}
