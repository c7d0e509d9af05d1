// Runs a kernel from a bytecode in the table, one instruction a pass; see backends/webgpu/bytecode.ts.
// The generator appends the opcodes and operate(). Operands are columns of the state buffer.

fn interpret() {
  var next = whole(state[at(POSITION)]);
  for (var slice = 0u; slice < batch.budget && next < END; slice++) {
    let head = whole(table[next]);
    let op = head % OPCODES;
    let destination = head / OPCODES;
    let immediate = table[next + 3u];
    let a = state[at(whole(table[next + 1u]))];
    let b = state[at(whole(table[next + 2u]))];
    // Where there is no third operand, the last word is a number and not a column.
    var result = operate(op, a, b, state[at(select(0u, whole(immediate), op == SELECT))]);
    next += 4u;

    let index = whole(immediate);
    if (op == LITERAL) {
      result = immediate;
    } else if (op == INPUT) {
      result = inputs[at(index)];
    } else if (op == UNIFORM) {
      result = uniform_at(index);
    } else if (op == LOOKUP) {
      result = table[END + whole(a)];
    } else if (op == RECORD) {
      records[record_at(b, index)] = a;
    } else if (op == JUMP_UNLESS && leading(a) == 0.0) {
      next = index;
    }
    state[at(destination)] = result;
  }
  state[at(POSITION)] = real(f32(next));
  if (next < END) {
    list_as_unfinished();
  }
}
