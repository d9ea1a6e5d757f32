/* AVX2, without its fused multiply-add, which would change the last bits. */
#include "fg_paths.h"

#ifdef FG_HAS_FOUR_LANES
#include <immintrin.h>
#include <math.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC target("avx2")
#endif

#define LANES 4u
#include "fg_method.h"

fg_status fg_path_four_lanes(const fg_request* request) { return solve(request); }

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
