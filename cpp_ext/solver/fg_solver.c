/* The checked boundary of the generated solvers: validation, padding and read-out. */
#include "fg_solver.h"

#include <math.h>
#include <stdint.h>

#include "fg_generated.h"

size_t fg_solver_count(void) { return fg_generated_solver_count; }

const fg_solver* fg_solver_at(size_t index) {
    return index < fg_generated_solver_count ? fg_generated_solvers[index] : NULL;
}

fg_shape fg_solver_shape(const fg_solver* solver) {
    const fg_shape none = {0u, 0u, 0u};
    return solver != NULL ? solver->shape : none;
}

const fg_solver* fg_solver_for(fg_shape shape) {
    const fg_solver* best = NULL;
    for (size_t i = 0u; i < fg_generated_solver_count; ++i) {
        const fg_solver* solver = fg_generated_solvers[i];
        const int fits = solver->shape.burns >= shape.burns && solver->shape.cuts >= shape.cuts &&
                         solver->shape.directions == shape.directions;
        if (fits && (best == NULL || solver->workspace_bytes < best->workspace_bytes)) {
            best = solver;
        }
    }
    return best;
}

size_t fg_solver_workspace_bytes(const fg_solver* solver) {
    return solver != NULL ? solver->workspace_bytes : 0u;
}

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

static void load_vector(fg_setter set, const double* values, size_t used, size_t held,
                        double padding) {
    for (size_t i = 0u; i < held; ++i) {
        set((int)i, i < used ? values[i] : padding);
    }
}

/* The CVXPY parameters are the transposes, so their column-major order is our row-major. */
static void load_matrix(fg_setter set, const double* values, size_t rows, size_t width,
                        size_t held_rows, size_t held_width) {
    for (size_t row = 0u; row < held_rows; ++row) {
        for (size_t column = 0u; column < held_width; ++column) {
            const int used = row < rows && column < width;
            set((int)(row * held_width + column), used ? values[row * width + column] : 0.0);
        }
    }
}

/* Every parameter is written on every call, so nothing is left from the last problem.
 * Padding is of order one, as a huge "disabled" bound wrecks the solve: a spare burn
 * costs and does nothing, and a spare cut reads 0 >= -1. */
static void load_problem(const fg_solver* solver, const fg_problem* problem) {
    const fg_shape held = solver->shape;
    const size_t width = FG_AXES * problem->burns;
    const size_t held_width = FG_AXES * held.burns;
    load_vector(solver->set_burn_cost, problem->burn_cost, problem->burns, held.burns, 1.0);
    load_vector(solver->set_burn_limit, problem->burn_limit, problem->burns, held.burns, 1.0);
    load_matrix(solver->set_terminal_matrix, problem->terminal_matrix, FG_ELEMENTS, width,
                FG_ELEMENTS, held_width);
    load_vector(solver->set_terminal_target, problem->terminal_target, FG_ELEMENTS, FG_ELEMENTS,
                0.0);
    load_matrix(solver->set_cut_matrix, problem->cut_matrix, problem->cuts, width, held.cuts,
                held_width);
    load_vector(solver->set_cut_bound, problem->cut_bound, problem->cuts, held.cuts, -1.0);
    load_vector(solver->set_cut_penalty, problem->cut_penalty, problem->cuts, held.cuts, 1.0);
}

static fg_status run(fg_call* call, fg_solution* solution) {
    const fg_solver* solver = call->solver;
    const fg_problem* problem = call->problem;
    const fg_settings* settings = call->settings;
    if (solver == NULL || settings == NULL || call->workspace == NULL ||
        call->workspace->memory == NULL ||
        (uintptr_t)call->workspace->memory % sizeof(double) != 0u) {
        return FG_INVALID_INPUT;
    }
    if (problem->burns > solver->shape.burns || problem->cuts > solver->shape.cuts) {
        return FG_TOO_LARGE;
    }
    if (!is_valid(problem, settings)) {
        return FG_INVALID_INPUT;
    }
    load_problem(solver, problem);
    const fg_status status = fg_call_run(call, solution);
    if (status <= FG_INACCURATE && !all_finite(solver->controls, FG_AXES * problem->burns)) {
        return FG_NUMERICAL_FAILURE;
    }
    return status;
}

fg_status fg_solve(const fg_solver* solver, fg_workspace* workspace, const fg_problem* problem,
                   const fg_settings* settings, fg_solution* solution) {
    if (problem == NULL || solution == NULL || solution->controls == NULL) {
        return FG_INVALID_INPUT;
    }
    solution->iterations = 0;
    fg_call call = {solver, workspace, problem, settings, 0};
    const fg_status status = run(&call, solution);
    /* A failed solve leaves plausible numbers behind: never pass them on. */
    const int converged = status <= FG_INACCURATE;
    /* A count that no solver could hold says nothing about the caller's buffer. */
    const size_t written =
        solver != NULL && problem->burns <= solver->shape.burns ? problem->burns : 0u;
    for (size_t i = 0u; i < FG_AXES * written; ++i) {
        solution->controls[i] = converged ? solver->controls[i] : (double)NAN;
    }
    if (!converged) {
        solution->objective = (double)NAN;
    }
    return status;
}
