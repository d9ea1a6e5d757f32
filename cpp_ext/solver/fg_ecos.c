/* The ECOS back end: its deadline hook, its exit flags and the state it must forget. */
#include <math.h>

#include "ecos.h"
#include "fg_generated.h"

/* The terminal equalities have to hold far more tightly than the cost has to be least. */
#define FEASIBILITY_TOLERANCE 1e-6

/* ECOS's hook takes no argument, so each thread remembers which solve it is in. */
static __thread const fg_settings *active_settings;
static __thread int deadline_seen;

/* These three stand in for ECOS's signal handling, ctrlc.c. */
void init_ctrlc(void) {}

void remove_ctrlc(void) {}

int check_ctrlc(void) {
    if (active_settings != NULL && active_settings->deadline_passed != NULL &&
        active_settings->deadline_passed(active_settings->deadline_context)) {
        deadline_seen = 1;
    }
    return deadline_seen;
}

/* Stopped in its first iteration, ECOS would restore the last problem's best iterate
 * and call it close to optimal. */
static void forget_best_iterate(pwork *workspace) {
    stats *best = workspace->best_info;
    const double unknown = (double)NAN;
    best->pcost = best->dcost = best->pres = best->dres = unknown;
    best->pinfres = best->dinfres = best->gap = best->relgap = unknown;
    best->mu = best->kapovert = unknown;
    workspace->best_cx = workspace->best_by = workspace->best_hz = unknown;
}

static fg_status translate(int flag, int out_of_iterations) {
    if (flag == ECOS_OPTIMAL) {
        return FG_OPTIMAL;
    }
    if (flag == ECOS_PINF) {
        return FG_INFEASIBLE;
    }
    if (deadline_seen) {
        return FG_DEADLINE;
    }
    if (out_of_iterations) {
        return FG_ITERATION_LIMIT;
    }
    if (flag == ECOS_OPTIMAL + ECOS_INACC_OFFSET) {
        return FG_INACCURATE;
    }
    return flag == ECOS_PINF + ECOS_INACC_OFFSET ? FG_INFEASIBLE : FG_NUMERICAL_FAILURE;
}

/* Generated code sets up inside its first solve. Spending that one on zero iterations
 * sends every real solve down the same path, to the same bits. */
int fg_backend_set_up(const fg_solver *solver) {
    if (solver->workspace() == NULL) {
        solver->configure(0, 1.0, 1.0);
        (void)solver->solve();
    }
    return solver->workspace() != NULL;
}

fg_status fg_backend_solve(const fg_solver *solver, const fg_settings *settings,
                           fg_solution *solution) {
    pwork *workspace = solver->workspace();
    forget_best_iterate(workspace);
    solver->configure(settings->max_iterations, settings->tolerance,
                      fmin(settings->tolerance, FEASIBILITY_TOLERANCE));
    deadline_seen = 0;
    active_settings = settings;
    const int flag = solver->solve();
    active_settings = NULL;
    solution->iterations = workspace->info->iter;
    solution->objective = workspace->info->pcost;
    return translate(flag, solution->iterations >= settings->max_iterations);
}
