/* The QOCO back end: a deadline, an "infeasible" status, and the services that QOCO expects. */
#include <math.h>

#include "amd.h"
#include "fg_generated.h"
#include "qoco.h"

/* The copy that CVXPYgen carries fails on a second solve unless it is set up again. */
const int fg_backend_keeps_state = 0;

/* QOCO has no test for infeasibility, but its multipliers y then grow along a proof of it:
 * no controls within the limits can make y . (terminal_matrix u) as large as y . terminal_target.
 */
static int proves_infeasible(const fg_problem* problem, const double* y) {
    const size_t width = FG_AXES * problem->burns;
    double wanted = 0.0;
    double reach = 0.0;
    for (size_t row = 0u; row < FG_ELEMENTS; ++row) {
        wanted += y[row] * problem->terminal_target[row];
    }
    for (size_t burn = 0u; burn < problem->burns; ++burn) {
        double squares = 0.0;
        for (size_t column = FG_AXES * burn; column < FG_AXES * (burn + 1u); ++column) {
            double effect = 0.0;
            for (size_t row = 0u; row < FG_ELEMENTS; ++row) {
                effect += y[row] * problem->terminal_matrix[row * width + column];
            }
            squares += effect * effect;
        }
        reach += problem->burn_limit[burn] * sqrt(squares);
    }
    return fabs(wanted) > reach * (1.0 + 1e-6);
}

/* QOCO's main loop calls this in place of its own check_stopping. */
unsigned char fg_qoco_should_stop(QOCOSolver* state) {
    const double* y = get_data_vectorf(state->work->y);
    return check_stopping(state) || proves_infeasible(fg_call_current()->problem, y) ||
           fg_call_deadline_passed();
}

fg_status fg_backend_outcome(const fg_call* call, fg_solution* solution) {
    const QOCOSolver* state = call->solver->state();
    const int flag = call->solver->status();
    solution->iterations = state->sol->iters;
    solution->objective = state->sol->obj;
    if (flag == QOCO_SOLVED) {
        return FG_OPTIMAL;
    }
    if (proves_infeasible(call->problem, state->sol->y)) {
        return FG_INFEASIBLE;
    }
    if (call->deadline_seen) {
        return FG_DEADLINE;
    }
    if (flag == QOCO_MAX_ITER) {
        return FG_ITERATION_LIMIT;
    }
    return flag == QOCO_SOLVED_INACCURATE ? FG_INACCURATE : FG_NUMERICAL_FAILURE;
}

/* No clock. */
void start_timer(QOCOTimer* timer) { (void)timer; }

void stop_timer(QOCOTimer* timer) { (void)timer; }

QOCOFloat get_elapsed_time_sec(QOCOTimer* timer) {
    (void)timer;
    return 0.0;
}

/* These spare us SuiteSparse_config.c, which refers to printf and a clock. */
void* SuiteSparse_malloc(size_t count, size_t bytes) { return qoco_calloc(count, bytes); }

void* SuiteSparse_free(void* block) {
    (void)block;
    return NULL;
}
