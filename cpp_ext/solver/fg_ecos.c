/* The ECOS back end: its deadline hook, its exit flags and the state it must forget. */
#include <math.h>

#include "ecos.h"
#include "fg_generated.h"

const int fg_backend_keeps_state = 1;

/* These three stand in for ECOS's signal handling, ctrlc.c. The first runs as a solve begins.
 * Stopped in its first iteration, ECOS would restore the last problem's best iterate and call
 * it close to optimal, so that is wiped. */
void init_ctrlc(void) {
    pwork* state = fg_call_current()->solver->state();
    stats* best = state->best_info;
    const double unknown = (double)NAN;
    best->pcost = best->dcost = best->pres = best->dres = unknown;
    best->pinfres = best->dinfres = best->gap = best->relgap = unknown;
    best->mu = best->kapovert = unknown;
    state->best_cx = state->best_by = state->best_hz = unknown;
}

void remove_ctrlc(void) {}

int check_ctrlc(void) { return fg_call_deadline_passed(); }

fg_status fg_backend_outcome(const fg_call* call, fg_solution* solution) {
    const pwork* state = call->solver->state();
    const int flag = call->solver->status();
    solution->iterations = state->info->iter;
    solution->objective = state->info->pcost;
    if (flag == ECOS_OPTIMAL) {
        return FG_OPTIMAL;
    }
    if (flag == ECOS_PINF) {
        return FG_INFEASIBLE;
    }
    if (call->deadline_seen) {
        return FG_DEADLINE;
    }
    if (solution->iterations >= call->settings->max_iterations) {
        return FG_ITERATION_LIMIT;
    }
    if (flag == ECOS_OPTIMAL + ECOS_INACC_OFFSET) {
        return FG_INACCURATE;
    }
    return flag == ECOS_PINF + ECOS_INACC_OFFSET ? FG_INFEASIBLE : FG_NUMERICAL_FAILURE;
}
