/* A primal-dual interior-point method, with Mehrotra's predictor and corrector.
 *
 * Each fg_path_*.c defines LANES and includes this, so everything here is static. */
#ifndef FG_METHOD_H
#define FG_METHOD_H

#include "fg_newton.h"
#include "fg_progress.h"
#include "fg_start.h"

static void report_multipliers(const state* s, const fg_details* details) {
    for (size_t element = 0u; details->terminal_multipliers != NULL && element < FG_ELEMENTS;
         ++element) {
        details->terminal_multipliers[element] = 0.0;
        for (size_t row = 0u; row < s->rank; ++row) {
            details->terminal_multipliers[element] += s->multipliers[row] * s->basis[row][element];
        }
    }
    for (size_t cut = 0u; details->cut_multipliers != NULL && cut < s->cuts; ++cut) {
        details->cut_multipliers[cut] = s->multipliers[s->rank + cut];
    }
    for (size_t burn = 0u; details->limit_multipliers != NULL && burn < s->burns; ++burn) {
        const size_t group = burn / LANES;
        details->limit_multipliers[burn] = lane_of(
            s->faces == 0u ? s->cone[group].limit.lead : pairs_of(s, group)[s->faces - 1u].follower,
            burn);
    }
}

static void report(const state* s, double cost, const fg_request* request) {
    for (size_t burn = 0u; burn < s->burns; ++burn) {
        const axes* controls = &s->burn[burn / LANES].thrust.tail;
        double* into = &request->solution->controls[FG_AXES * burn];
        into[0] = lane_of(controls->r, burn);
        into[1] = lane_of(controls->t, burn);
        into[2] = lane_of(controls->n, burn);
    }
    request->solution->objective = cost;
    if (request->details != NULL) {
        report_multipliers(s, request->details);
    }
}

/* Zero if it could not move. */
static int take_step(const state* s, progress now, double tolerance) {
    factorise_system(s);
    const lengths predicted = find_step(s, 0.0, 1.0);
    const double left = 1.0 - 0.5 * (predicted.primal + predicted.dual);
    const double enough = LEAST_AIM * (tolerance < now.gap ? tolerance / now.gap : 1.0);
    const double centring = left * left > enough ? left * left : enough;
    const double shorter = predicted.primal < predicted.dual ? predicted.primal : predicted.dual;
    const double share = TIMID_STEP_SHARE + (BOLD_STEP_SHARE - TIMID_STEP_SHARE) * shorter;
    const lengths corrected = find_step(s, centring * now.mean_product, share);
    advance(s, corrected);
    return corrected.primal > LEAST_STEP || corrected.dual > LEAST_STEP;
}

static double residual_tolerance(const fg_settings* settings) {
    return settings->tolerance < LOOSEST_RESIDUAL ? settings->tolerance : LOOSEST_RESIDUAL;
}

/* The best point that is good enough to call inaccurate. It has already been reported. */
typedef struct {
    double error;
    int iteration; /* negative if there is none */
} fallback;

static fg_status iterate(const state* s, const fg_request* request) {
    const fg_settings* settings = request->settings;
    fallback best = {INACCURATE_TOLERANCE, -1};
    for (int iteration = 0;; ++iteration) { /* it returns by max_iterations */
        const progress now = measure(s);
        const int is_feasible = now.residual <= residual_tolerance(settings);
        request->solution->iterations = iteration;
        if (is_feasible && now.gap <= settings->tolerance) {
            report(s, now.cost, request);
            return FG_OPTIMAL;
        }
        if (!is_feasible && proves_infeasible(s)) {
            return FG_INFEASIBLE;
        }
        if (now.gap + now.residual < best.error) {
            best.error = now.gap + now.residual;
            best.iteration = iteration;
            report(s, now.cost, request);
        }
        if (settings->deadline_passed != NULL &&
            settings->deadline_passed(settings->deadline_context)) {
            return FG_DEADLINE;
        }
        if (iteration >= settings->max_iterations) {
            return FG_ITERATION_LIMIT;
        }
        const int is_stuck = best.iteration >= 0 && iteration - best.iteration >= PATIENCE;
        if (is_stuck || !isfinite(now.gap) || !take_step(s, now, settings->tolerance)) {
            return best.iteration >= 0 ? FG_INACCURATE : FG_NUMERICAL_FAILURE;
        }
    }
}

static fg_status solve(const fg_request* request) {
    const fg_problem* problem = request->problem;
    const fg_shape shape = {problem->burns, problem->cuts, request->directions};
    state s;
    /* Nothing can depend on what the workspace held, and every spare entry is zero. */
    memset(request->memory, 0, lay_out(&s, shape, request->memory));
    if (!load_rows(&s, problem, residual_tolerance(request->settings))) {
        return FG_INFEASIBLE;
    }
    if (s.faces > 0u) {
        fg_polyhedron(request->directions, s.face);
    }
    start(&s, problem);
    return iterate(&s, request);
}

#endif
