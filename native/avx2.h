// Four members to a vector, with masks as vectors.
#include <immintrin.h>

enum { WIDTH = 4 };
typedef __m256d Real;
typedef long long Truth __attribute__((vector_size(32)));

#define SPLAT(x) ((Real){x, x, x, x})
#define FMA _mm256_fmadd_pd
#define FNMA _mm256_fnmadd_pd
#define SQRT _mm256_sqrt_pd
#define MIN _mm256_min_pd
#define MAX _mm256_max_pd
#define FLOOR(a) _mm256_round_pd(a, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC)
#define ROUND(a) _mm256_round_pd(a, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)
#define LT(a, b) ((Truth)((a) < (b)))
#define LE(a, b) ((Truth)((a) <= (b)))
#define EQ(a, b) ((Truth)((a) == (b)))
#define SELECT(c, a, b) _mm256_blendv_pd(b, a, (Real)(c))
#define YES ((Truth){-1, -1, -1, -1})
#define NO ((Truth){0, 0, 0, 0})
#define BITS(c) ((unsigned)_mm256_movemask_pd((Real)(c)))
