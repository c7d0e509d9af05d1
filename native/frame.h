// What every generated kernel needs beyond its instruction set. The generator appends begin, advance and finish.

typedef unsigned long long Word __attribute__((vector_size(sizeof(Real))));

// Places in the batch's memory, in bytes. They are the arguments of the same kernel in WebAssembly, in their order.
typedef struct {
  unsigned member, end, stride, uniforms, table, inputs, state, records, cells, budget, patience;
} Call;

#define ABS(a) ((Real)((Word)(a) & 0x7fffffffffffffffULL))
// Adding 2^52 + 1023 to a small integer leaves it, biased as an exponent, in the low bits.
#define EXP2(a) ((Real)((Word)((a) + SPLAT(0x1p52 + 1023)) << 52))
#define EXPONENT(a) ((Real)((Word)ABS(a) >> 52 | (Word)SPLAT(0x1p52)) - SPLAT(0x1p52 + 1023))
#define AT(offset) (*(Real *)(memory + (offset)))
#define COUNT(c) __builtin_popcount(BITS(c))

// An idle lane may hold any index. The cells follow the table, and so bound it.
static inline Real lookup(const char *memory, const Call *call, Real index, Truth active) {
  const double *table = (const double *)(memory + call->table);
  Real within = SELECT(active & LE(SPLAT(0), index) & LT(index, SPLAT((call->cells - call->table) / 8)), index, SPLAT(0));
  Real found = within;
  for (int lane = 0; lane < WIDTH; lane++) found[lane] = table[(int)within[lane]];
  return found;
}

static inline void record(char *column, unsigned long long rowBytes, Real row, Real value, Truth active) {
  for (int lane = 0; lane < WIDTH; lane++)
    if (BITS(active) >> lane & 1) ((double *)(column + (unsigned)row[lane] * rowBytes))[lane] = value[lane];
}

// Each gives the number of groups that it left unfinished.
typedef unsigned Phase(char *memory, const Call *call);
static Phase begin, advance, finish;

// The few functions of Node-API that make this file an addon. Their signatures never change, so no header is needed.
typedef void *Handle;
int napi_get_cb_info(Handle env, Handle info, __SIZE_TYPE__ *count, Handle *args, Handle *self, void **data);
int napi_get_typedarray_info(Handle env, Handle array, int *type, __SIZE_TYPE__ *length, void **data, Handle *buffer,
                             __SIZE_TYPE__ *offset);
int napi_create_uint32(Handle env, unsigned value, Handle *result);
int napi_create_function(Handle env, const char *name, __SIZE_TYPE__ length, Handle (*body)(Handle, Handle), void *data,
                         Handle *result);
int napi_set_named_property(Handle env, Handle object, const char *name, Handle value);

// Takes the memory and the call, each as a typed array.
static Handle run(Handle env, Handle info) {
  __SIZE_TYPE__ count = 2;
  Handle args[2], result;
  void *phase, *data[2];
  napi_get_cb_info(env, info, &count, args, 0, &phase);
  for (int i = 0; i < 2; i++) napi_get_typedarray_info(env, args[i], 0, 0, &data[i], 0, 0);
  napi_create_uint32(env, ((Phase *)phase)(data[0], data[1]), &result);
  return result;
}

Handle napi_register_module_v1(Handle env, Handle exports) {
  const char *names[] = {"begin", "advance", "finish"};
  Phase *phases[] = {begin, advance, finish};
  for (int i = 0; i < 3; i++) {
    Handle function;
    napi_create_function(env, "", 0, run, (void *)phases[i], &function);
    napi_set_named_property(env, exports, names[i], function);
  }
  return exports;
}
