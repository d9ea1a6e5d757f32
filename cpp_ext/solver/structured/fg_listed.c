/* In a structured bundle, a listed solver is only a shape: the one solver serves them all. */
#include "fg_generated.h"

fg_status fg_backend_solve(const fg_solver* solver, fg_workspace* workspace,
                           const fg_problem* problem, const fg_settings* settings,
                           fg_solution* solution, const fg_details* details) {
    return fg_structured_solve(solver->shape.directions, workspace, problem, settings, solution,
                               details);
}
