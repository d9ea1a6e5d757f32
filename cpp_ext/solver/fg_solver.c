/* The library's list of solvers, and the checked way into each. */
#include "fg_solver.h"

#include "fg_checks.h"
#include "fg_generated.h"

int fg_version(void) { return FG_VERSION; }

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

fg_status fg_solve_detailed(const fg_solver* solver, fg_workspace* workspace,
                            const fg_problem* problem, const fg_settings* settings,
                            fg_solution* solution, const fg_details* details) {
    if (!fg_can_report(problem, solution)) {
        return FG_INVALID_INPUT;
    }
    const fg_shape most = fg_solver_shape(solver);
    fg_status status =
        solver != NULL ? fg_check_input(most, workspace, problem, settings) : FG_INVALID_INPUT;
    solution->iterations = 0;
    if (status == FG_OPTIMAL) {
        status = fg_backend_solve(solver, workspace, problem, settings, solution, details);
    }
    return fg_check_output(status, most, problem, solution, details);
}

fg_status fg_solve(const fg_solver* solver, fg_workspace* workspace, const fg_problem* problem,
                   const fg_settings* settings, fg_solution* solution) {
    return fg_solve_detailed(solver, workspace, problem, settings, solution, NULL);
}
