/* The method is compiled once for each vector width. Every path gives the same bits. */
#ifndef FG_PATHS_H
#define FG_PATHS_H

#include "fg_solver.h"

/* Define this as 1 to build the portable path alone, or as 2 to leave out AVX2. */
#ifndef FG_MAX_LANES
#define FG_MAX_LANES 4
#endif

#if FG_MAX_LANES >= 2 && defined(__GNUC__) && \
    ((defined(__x86_64__) && defined(__SSE2__)) || (defined(__aarch64__) && defined(__ARM_NEON)))
#define FG_HAS_TWO_LANES
#endif
#if FG_MAX_LANES >= 4 && defined(FG_HAS_TWO_LANES) && defined(__x86_64__)
#define FG_HAS_FOUR_LANES
#endif

/* A valid problem, and a workspace that is large enough for it. */
typedef struct {
    size_t directions;
    void* memory;
    const fg_problem* problem;
    const fg_settings* settings;
    fg_solution* solution;
    const fg_details* details;
} fg_request;

fg_status fg_path_portable(const fg_request* request);
fg_status fg_path_two_lanes(const fg_request* request);
fg_status fg_path_four_lanes(const fg_request* request);

#endif
