#include "fg_checks.h"

#include <math.h>
#include <stdint.h>

static int all_above(const double* values, size_t count, double floor_value) {
    if (count > 0u && values == NULL) {
        return 0;
    }
    for (size_t i = 0u; i < count; ++i) {
        if (!isfinite(values[i]) || !(values[i] > floor_value)) {
            return 0;
        }
    }
    return 1;
}

static int all_finite(const double* values, size_t count) {
    return all_above(values, count, -HUGE_VAL);
}

static int is_valid(const fg_problem* problem, const fg_settings* settings) {
    const size_t width = FG_AXES * problem->burns;
    return problem->burns > 0u && settings->max_iterations > 0 &&
           all_above(&settings->tolerance, 1u, 0.0) &&
           all_above(problem->burn_cost, problem->burns, 0.0) &&
           all_above(problem->burn_limit, problem->burns, 0.0) &&
           all_finite(problem->terminal_matrix, FG_ELEMENTS * width) &&
           all_finite(problem->terminal_target, FG_ELEMENTS) &&
           all_finite(problem->cut_matrix, problem->cuts * width) &&
           all_finite(problem->cut_bound, problem->cuts) &&
           all_above(problem->cut_penalty, problem->cuts, 0.0);
}

int fg_can_report(const fg_problem* problem, const fg_solution* solution) {
    return problem != NULL && solution != NULL && solution->controls != NULL;
}

fg_status fg_check_input(fg_shape most, const fg_workspace* workspace, const fg_problem* problem,
                         const fg_settings* settings) {
    if (settings == NULL || workspace == NULL || workspace->memory == NULL ||
        (uintptr_t)workspace->memory % sizeof(double) != 0u) {
        return FG_INVALID_INPUT;
    }
    if (problem->burns > most.burns || problem->cuts > most.cuts) {
        return FG_TOO_LARGE;
    }
    return is_valid(problem, settings) ? FG_OPTIMAL : FG_INVALID_INPUT;
}

static void find_slacks(const fg_problem* problem, const double* controls, double* slacks) {
    const size_t width = FG_AXES * problem->burns;
    for (size_t cut = 0u; cut < problem->cuts; ++cut) {
        double shortfall = problem->cut_bound[cut];
        for (size_t column = 0u; column < width; ++column) {
            shortfall -= problem->cut_matrix[cut * width + column] * controls[column];
        }
        slacks[cut] = shortfall > 0.0 ? shortfall : 0.0;
    }
}

static void wipe(double* values, size_t count) {
    for (size_t i = 0u; values != NULL && i < count; ++i) {
        values[i] = (double)NAN;
    }
}

fg_status fg_check_output(fg_status status, fg_shape most, const fg_problem* problem,
                          fg_solution* solution, const fg_details* details) {
    const int converged = status <= FG_INACCURATE;
    if (converged && all_finite(solution->controls, FG_AXES * problem->burns)) {
        if (details != NULL && details->slacks != NULL) {
            find_slacks(problem, solution->controls, details->slacks);
        }
        return status;
    }
    /* A failed solve leaves plausible numbers behind: never pass them on. But a count that no
     * solver could hold says nothing about the caller's buffers. */
    const size_t burns = problem->burns <= most.burns ? problem->burns : 0u;
    const size_t cuts = problem->cuts <= most.cuts ? problem->cuts : 0u;
    solution->objective = (double)NAN;
    wipe(solution->controls, FG_AXES * burns);
    if (details != NULL) {
        wipe(details->slacks, cuts);
        wipe(details->terminal_multipliers, FG_ELEMENTS);
        wipe(details->cut_multipliers, cuts);
        wipe(details->limit_multipliers, burns);
    }
    return converged ? FG_NUMERICAL_FAILURE : status;
}
