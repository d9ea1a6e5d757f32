/* A user's program, written against release 0.1's fg_solver.h. It uses every name in it, and
 * fills the structs by position, so that a field may only ever be added at the end. */
#include <math.h>
#include <stdlib.h>

#include "fg_solver.h"

#define BURNS 2u
#define CHECK(condition) \
    if (!(condition)) return __LINE__

static int always(void *context) { return context != NULL; }

int main(void) {
    const fg_status statuses[] = {FG_OPTIMAL,         FG_INACCURATE, FG_INFEASIBLE,
                                  FG_ITERATION_LIMIT, FG_DEADLINE,   FG_NUMERICAL_FAILURE,
                                  FG_INVALID_INPUT,   FG_TOO_LARGE,  FG_NO_MEMORY};
    for (int number = 0; number < 9; ++number) CHECK((int)statuses[number] == number);

    const fg_shape wanted = {BURNS, 1u, 0u};
    const fg_solver *solver = fg_solver_for(wanted);
    CHECK(solver != NULL);
    const fg_shape shape = fg_solver_shape(solver);
    CHECK(shape.burns >= BURNS && shape.cuts >= 1u && shape.directions == 0u);
    CHECK(fg_solver_at(0u) != NULL && fg_solver_at(fg_solver_count()) == NULL);

    /* Each control sets one element, so the cost is |(3, 4, 0)| + 2 |(0, 0, 1)|, and the cut,
     * which falls short by 1, adds its penalty. */
    double effects[FG_ELEMENTS * FG_AXES * BURNS] = {0.0};
    for (size_t row = 0u; row < FG_ELEMENTS; ++row) effects[row * (FG_AXES * BURNS + 1u)] = 1.0;
    const double costs[] = {1.0, 2.0}, limits[] = {6.0, 6.0}, target[] = {3, 4, 0, 0, 0, 1};
    const double cut[] = {1, 0, 0, 0, 0, 0}, bound[] = {4.0}, penalty[] = {0.5};
    const fg_problem problem = {BURNS, 1u, costs, limits, effects, target, cut, bound, penalty};

    const size_t bytes = fg_solver_workspace_bytes(solver);
    fg_workspace workspace = {malloc(bytes), bytes, 0u, 0u, NULL};
    double controls[FG_AXES * BURNS];
    fg_solution solution = {controls, 0.0, 0};
    fg_settings settings = {50, 1e-7, NULL, NULL};
    CHECK(fg_solve(solver, &workspace, &problem, &settings, &solution) <= FG_INACCURATE);
    CHECK(fabs(solution.objective - 7.5) < 1e-4 && fabs(solution.controls[1] - 4.0) < 1e-4);
    CHECK(solution.iterations > 0 && workspace.used_bytes <= workspace.bytes);

    settings.deadline_passed = always;
    settings.deadline_context = &settings;
    CHECK(fg_solve(solver, &workspace, &problem, &settings, &solution) == FG_DEADLINE);
    free(workspace.memory);
    return 0;
}
