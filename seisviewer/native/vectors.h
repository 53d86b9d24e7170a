/* Short vectors, which GCC and Clang turn into whatever the processor has. They may lie anywhere in an array. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef ptrdiff_t Count;
typedef double Doubles __attribute__((vector_size(32), aligned(8), may_alias));
typedef float Singles __attribute__((vector_size(32), aligned(4), may_alias));
typedef float HalfSingles __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t Words __attribute__((vector_size(32), aligned(4), may_alias));

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* Four second-order sections side by side, in the transposed direct form. */
typedef struct {
    Doubles b0, b1, b2, a1, a2, first, second;
} Sections;

static inline Doubles through(Sections *s, Doubles x) {
    Doubles y = s->b0 * x + s->first;
    s->first = s->b1 * x + s->second - s->a1 * y;
    s->second = s->b2 * x - s->a2 * y;
    return y;
}

/* From b0, b1, b2, a1 and a2. */
static inline void set_lane(Sections *s, int lane, const double *c) {
    s->b0[lane] = c[0], s->b1[lane] = c[1], s->b2[lane] = c[2], s->a1[lane] = c[3], s->a2[lane] = c[4];
    s->first[lane] = s->second[lane] = 0;
}

/* In digital silence a filter would ring on for ever in subnormal numbers, which are slow. */
enum { SETTLE_EVERY = 256 };
static inline void settle(Sections *s) {
    for (int lane = 0; lane < 4; lane++)
        if (fabs(s->first[lane]) + fabs(s->second[lane]) < 1e-100) s->first[lane] = s->second[lane] = 0;
}
