// The frame around every generated kernel. f32.wgsl or f32x2.wgsl says what a Real is. The generator
// appends the sizes of things, and run(), which does one phase of the work for `member`.

struct Batch {
  count: u32,
  // Passes through the time loop that one dispatch may make.
  budget: u32,
  // Always 0, but no compiler can know that.
  zero: u32,
  // This dispatch takes the places from `first` up to `end`, of the members or of a list of them.
  first: u32,
  end: u32,
  // Where the list to read begins, or NO_LIST, and where that to write does.
  list: u32,
  next_list: u32,
  // The length of the list to read.
  listed: u32,
  uniforms: array<vec4f, UNIFORM_VECTORS>,
}

const NO_LIST = 0xffffffffu;

// Each slice lists the members that still run, and the next one takes only those. So no thread idles beside them for long.
struct Flags {
  unfinished: atomic<u32>,
  cut_short: atomic<u32>,
  lists: array<u32>,
}

// Arrays are laid out by component, so that neighbouring threads touch neighbouring words.
// The table begins with the program's numbers, and a large kernel's scratch cells follow its state.
@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage, read> inputs: array<Real>;
@group(0) @binding(2) var<storage, read> table: array<Real>;
@group(0) @binding(3) var<storage, read_write> state: array<Real>;
@group(0) @binding(4) var<storage, read_write> records: array<Real>;
@group(0) @binding(5) var<storage, read_write> flags: Flags;

var<private> member: u32;

fn at(column: u32) -> u32 {
  return column * batch.count + member;
}

fn list_as_unfinished() {
  flags.lists[batch.next_list + atomicAdd(&flags.unfinished, 1u)] = member;
}

fn whole(x: Real) -> u32 {
  return u32(leading(x));
}

fn record_at(row: Real, value: u32) -> u32 {
  return at(whole(row) * RECORD_WIDTH + value);
}

// Compilers may reassociate sums, which would delete the error term of a compensated one.
fn opaque(x: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(x) ^ batch.zero);
}

// |x| < 2^124, tested on the bits because compilers may assume that NaN never occurs.
fn finite(x: f32) -> bool {
  return (bitcast<u32>(x) & 0x7fffffffu) < 0x7d800000u;
}

fn power_of_two(k: f32) -> f32 {
  return bitcast<f32>(u32(i32(k) + 127) << 23u);
}

fn exponent(x: f32) -> f32 {
  return f32(i32((bitcast<u32>(x) >> 23u) & 0xffu) - 127);
}

// Mesa's software driver ends every loop after one pass once a shader has made 65,535 in all.
// Slices are sized to stay below that; this loop is the proof that one did.
fn loops_still_run() -> bool {
  var hash = 0u;
  for (var i = 0u; i < batch.zero + 3u; i++) {
    hash = hash * 7u + 1u;
  }
  return hash == 57u;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  member = batch.first + id.x;
  if (member >= batch.end) {
    return;
  }
  if (batch.list != NO_LIST) {
    if (member >= batch.listed) {
      return;
    }
    member = flags.lists[batch.list + member];
  }
  run();
  if (!loops_still_run()) {
    atomicStore(&flags.cut_short, 1u);
  }
}
