/* Pads a problem into a generated solver, and reads its answer out. */
#include "fg_generated.h"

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

static void read_out(double* into, const double* values, size_t count, double sign) {
    for (size_t i = 0u; into != NULL && i < count; ++i) {
        into[i] = sign * values[i];
    }
}

fg_status fg_backend_solve(const fg_solver* solver, fg_workspace* workspace,
                           const fg_problem* problem, const fg_settings* settings,
                           fg_solution* solution, const fg_details* details) {
    fg_call call = {solver, workspace, problem, settings, 0};
    load_problem(solver, problem);
    const fg_status status = fg_call_run(&call, solution);
    read_out(solution->controls, solver->controls, FG_AXES * problem->burns, 1.0);
    if (details != NULL) {
        read_out(details->terminal_multipliers, solver->terminal_duals, FG_ELEMENTS, -1.0);
        read_out(details->cut_multipliers, solver->cut_duals, problem->cuts, 1.0);
        read_out(details->limit_multipliers, solver->limit_duals, problem->burns, 1.0);
    }
    return status;
}
