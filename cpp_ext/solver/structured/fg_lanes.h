/* A `lanes` holds one number for each of LANES burns or cuts, and takes C's arithmetic.
 *
 * Only a sum across lanes could tell one width from another. So every such sum has BLOCK parts,
 * whatever the width, and adds them in one order. */
#ifndef FG_LANES_H
#define FG_LANES_H

#include <math.h>
#include <stddef.h>

#define BLOCK 4u
#define GROUPS_PER_BLOCK (BLOCK / LANES)

#if LANES == 1u
typedef double lanes;
#define ROOT sqrt
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#else
typedef double lanes __attribute__((vector_size(8u * LANES), aligned(8), may_alias));
#if LANES == 4u
#define ROOT _mm256_sqrt_pd
#define LARGER _mm256_max_pd
#elif defined(__x86_64__)
#include <emmintrin.h>
#define ROOT _mm_sqrt_pd
#define LARGER _mm_max_pd
#else
#include <arm_neon.h>
#define ROOT vsqrtq_f64
#define LARGER(a, b) vbslq_f64(vcgtq_f64(a, b), a, b)
#endif
#endif

static inline lanes root(lanes a) { return ROOT(a); }
static inline lanes larger(lanes a, lanes b) { return LARGER(a, b); }
static inline lanes smaller(lanes a, lanes b) { return -larger(-a, -b); }
static inline lanes magnitude(lanes a) { return larger(a, -a); }
static inline lanes load(const double* from) { return *(const lanes*)from; }
static inline void store(double* into, lanes a) { *(lanes*)into = a; }

static inline lanes all(double value) {
    const lanes zero = {0.0};
    return value - zero;
}

static inline double largest(lanes a) {
    double each[LANES];
    store(each, a);
    double most = each[0];
    for (size_t lane = 1u; lane < LANES; ++lane) {
        most = each[lane] > most ? each[lane] : most;
    }
    return most;
}

static inline size_t whole_blocks(size_t count) { return (count + BLOCK - 1u) / BLOCK * BLOCK; }
static inline size_t groups_of(size_t count) { return (count + LANES - 1u) / LANES; }

/* A running sum over groups, which must be added in order. */
typedef struct {
    lanes parts[GROUPS_PER_BLOCK];
} tally;

static inline tally no_tally(void) {
    tally sum;
    for (size_t part = 0u; part < GROUPS_PER_BLOCK; ++part) {
        sum.parts[part] = all(0.0);
    }
    return sum;
}

static inline void add(tally* sum, size_t group, lanes a) {
    sum->parts[group % GROUPS_PER_BLOCK] += a;
}

static inline double total(const tally* sum) {
    double each[BLOCK];
    for (size_t part = 0u; part < GROUPS_PER_BLOCK; ++part) {
        store(&each[part * LANES], sum->parts[part]);
    }
    return (each[0] + each[2]) + (each[1] + each[3]);
}

#endif
