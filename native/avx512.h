// Eight members to a vector, with masks in mask registers.
#include <immintrin.h>

enum { WIDTH = 8 };
typedef __m512d Real;
typedef __mmask8 Truth;

#define SPLAT(x) ((Real){x, x, x, x, x, x, x, x})
#define FMA _mm512_fmadd_pd
#define FNMA _mm512_fnmadd_pd
#define SQRT _mm512_sqrt_pd
#define MIN _mm512_min_pd
#define MAX _mm512_max_pd
#define FLOOR(a) _mm512_roundscale_pd(a, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC)
#define ROUND(a) _mm512_roundscale_pd(a, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)
#define LT(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define LE(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)
#define EQ(a, b) _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ)
#define SELECT(c, a, b) _mm512_mask_blend_pd(c, b, a)
#define YES ((Truth)255)
#define NO ((Truth)0)
#define BITS(c) ((unsigned)(c))
