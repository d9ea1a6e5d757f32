/* Plain C99, one burn at a time: for every target that has no vector path. */
#include "fg_paths.h"

#ifndef FG_HAS_TWO_LANES
#define LANES 1u
#include "fg_method.h"

fg_status fg_path_portable(const fg_request* request) { return solve(request); }
#endif
