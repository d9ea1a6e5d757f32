// Marks a hot function to be compiled for wider vectors too, and chosen between at load time.
// Neither version fuses or reorders arithmetic, so both give the same bits.
#pragma once

#include <cstdlib>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define FG_VECTOR_CODE __attribute__((target_clones("avx2", "default"), flatten))
#else
#define FG_VECTOR_CODE
#endif
