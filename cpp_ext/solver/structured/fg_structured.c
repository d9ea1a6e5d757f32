/* The checked way into the structured solver, and the choice of a path. */
#include "fg_checks.h"
#include "fg_paths.h"

#define LANES 1u /* only to size the workspace, which is the same on every path */
#include "fg_state.h"

static size_t bytes_for(fg_shape shape) {
    state unused;
    return lay_out(&unused, shape, NULL);
}

static int is_polygon_or_cone(size_t directions) {
    return directions == 0u || (directions >= FG_STRUCTURED_MIN_DIRECTIONS &&
                                directions <= FG_STRUCTURED_MAX_DIRECTIONS);
}

size_t fg_structured_workspace_bytes(fg_shape shape) {
    const int is_held = shape.burns <= FG_STRUCTURED_MAX_BURNS &&
                        shape.cuts <= FG_STRUCTURED_MAX_CUTS &&
                        is_polygon_or_cone(shape.directions);
    return is_held ? bytes_for(shape) : 0u;
}

static fg_status run_widest_path(const fg_request* request) {
#ifdef FG_HAS_FOUR_LANES
    if (__builtin_cpu_supports("avx2")) {
        return fg_path_four_lanes(request);
    }
#endif
#ifdef FG_HAS_TWO_LANES
    return fg_path_two_lanes(request);
#else
    return fg_path_portable(request);
#endif
}

static fg_status run_in(fg_workspace* workspace, const fg_request* request) {
    const fg_shape shape = {request->problem->burns, request->problem->cuts, request->directions};
    const size_t bytes = bytes_for(shape);
    if (bytes > workspace->bytes) {
        return FG_NO_MEMORY;
    }
    workspace->used_bytes = bytes;
    workspace->kept_bytes = 0u;
    workspace->set_up_for = NULL;
    return run_widest_path(request);
}

fg_status fg_structured_solve(size_t directions, fg_workspace* workspace, const fg_problem* problem,
                              const fg_settings* settings, fg_solution* solution,
                              const fg_details* details) {
    if (!fg_can_report(problem, solution)) {
        return FG_INVALID_INPUT;
    }
    const fg_shape most = {FG_STRUCTURED_MAX_BURNS, FG_STRUCTURED_MAX_CUTS, directions};
    fg_status status = is_polygon_or_cone(directions)
                           ? fg_check_input(most, workspace, problem, settings)
                           : FG_INVALID_INPUT;
    solution->iterations = 0;
    if (status == FG_OPTIMAL) {
        const fg_request request = {directions, workspace->memory, problem,
                                    settings,   solution,          details};
        status = run_in(workspace, &request);
    }
    return fg_check_output(status, most, problem, solution, details);
}
