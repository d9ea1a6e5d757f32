/* SSE2 or NEON, which every x86-64 or aarch64 processor has. */
#include "fg_paths.h"

#ifdef FG_HAS_TWO_LANES
#define LANES 2u
#include "fg_method.h"

fg_status fg_path_two_lanes(const fg_request* request) { return solve(request); }
#endif
