// Two members to a vector, with masks as vectors.
#include <arm_neon.h>

enum { WIDTH = 2 };
typedef float64x2_t Real;
typedef uint64x2_t Truth;

#define SPLAT(x) ((Real){x, x})
#define FMA(a, b, c) vfmaq_f64(c, a, b)
#define FNMA(a, b, c) vfmsq_f64(c, a, b)
#define SQRT vsqrtq_f64
// NEON's own minimum and maximum treat NaN and signed zeros otherwise than WebAssembly's pseudo-minimum does.
#define MIN(a, b) SELECT(LT(a, b), a, b)
#define MAX(a, b) SELECT(LT(b, a), a, b)
#define FLOOR vrndmq_f64
#define ROUND vrndnq_f64
#define LT vcltq_f64
#define LE vcleq_f64
#define EQ vceqq_f64
#define SELECT vbslq_f64
#define YES vdupq_n_u64(-1)
#define NO vdupq_n_u64(0)
#define BITS(c) ((unsigned)((vgetq_lane_u64(c, 0) & 1) | (vgetq_lane_u64(c, 1) & 2)))
