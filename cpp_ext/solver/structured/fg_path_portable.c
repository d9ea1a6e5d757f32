/* Plain C99, one burn at a time. */
#define LANES 1u
#include "fg_method.h"

size_t fg_path_bytes(fg_shape shape) {
    state unused;
    return lay_out(&unused, shape, NULL);
}

fg_status fg_path_portable(const fg_request* request) { return solve(request); }
