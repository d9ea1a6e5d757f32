/* Unit tests of the solvers. Run one by name, or all with no argument. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cases.h"

#define OBJECTIVE_TOLERANCE 1e-5 /* relative */
#define CONTROL_TOLERANCE 1e-2   /* the optimum is flat, so controls are looser than cost */

static int failures;
#define CHECK(condition)                                             \
    do {                                                             \
        if (!(condition)) {                                          \
            ++failures;                                              \
            printf("FAILED at line %d: %s\n", __LINE__, #condition); \
        }                                                            \
    } while (0)

static double memory[CASE_WORKSPACE_BYTES / sizeof(double)];
static fg_workspace workspace = {memory, sizeof memory, 0u, 0u, NULL};
static double controls[FG_AXES * CASE_MAX_BURNS], first_controls[FG_AXES * CASE_MAX_BURNS];
static fg_solution solution = {controls, 0.0, 0};
static const fg_settings usual = {100, 1e-7, NULL, NULL};

static fg_problem problem_of(const test_case* test) {
    return make_problem(test->burns, test->cuts, test->seed, test->cut_offset);
}

static fg_status solve(const test_case* test, const fg_problem* problem, fg_settings settings) {
    return fg_solve(fg_solver_for(test->solver), &workspace, problem, &settings, &solution);
}

static void check_no_numbers(const fg_problem* problem) {
    CHECK(isnan(solution.objective));
    for (size_t i = 0u; i < FG_AXES * problem->burns; ++i) {
        CHECK(isnan(controls[i]));
    }
}

static void check_feasible(const fg_problem* problem) {
    const size_t width = FG_AXES * problem->burns;
    for (size_t row = 0u; row < FG_ELEMENTS; ++row) {
        double reached = 0.0;
        for (size_t column = 0u; column < width; ++column) {
            reached += problem->terminal_matrix[row * width + column] * controls[column];
        }
        CHECK(fabs(reached - problem->terminal_target[row]) < 1e-4);
    }
    for (size_t burn = 0u; burn < problem->burns; ++burn) {
        const double* u = &controls[FG_AXES * burn];
        CHECK(sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]) < problem->burn_limit[burn] + 1e-4);
    }
}

/* In full, so that targets can be compared with each other. */
static void print_controls(size_t burns) {
    printf("controls");
    for (size_t i = 0u; i < FG_AXES * burns; ++i) {
        printf(" %.17g", controls[i]);
    }
    printf("\n");
}

static void check_against_cvxpy(const test_case* test) {
    const fg_problem problem = problem_of(test);
    CHECK(solve(test, &problem, usual) <= FG_INACCURATE);
    CHECK(fabs(solution.objective / test->objective - 1.0) < OBJECTIVE_TOLERANCE);
    check_feasible(&problem);
    for (size_t i = 0u; i < FG_AXES * test->burns; ++i) {
        CHECK(fabs(controls[i] - test->controls[i]) < CONTROL_TOLERANCE);
    }
    print_controls(test->burns);
}

static int is_padded(const test_case* test) { return test->burns < test->solver.burns; }

static void nominal(const test_case* test) {
    if (test->cuts == 0u && !is_padded(test)) check_against_cvxpy(test);
}

static void with_cuts(const test_case* test) {
    if (test->cuts > 0u && !is_padded(test)) check_against_cvxpy(test);
}

static void padded(const test_case* test) {
    if (is_padded(test)) check_against_cvxpy(test);
}

/* Each failure follows a good solve, whose answer must not come back. */
static fg_problem after_a_good_solve(const test_case* test) {
    const fg_problem problem = problem_of(test);
    CHECK(solve(test, &problem, usual) <= FG_INACCURATE);
    return problem;
}

static void infeasible(const test_case* test) {
    const double far = 3.0 * (double)test->burns;
    const double target[FG_ELEMENTS] = {far, -far, far, far, -far, far};
    fg_problem problem = after_a_good_solve(test);
    problem.terminal_target = target;
    CHECK(solve(test, &problem, usual) == FG_INFEASIBLE);
    check_no_numbers(&problem);
}

static void not_finite(const test_case* test) {
    fg_problem problem = after_a_good_solve(test);
    const double* const fields[] = {
        problem.burn_cost,  problem.burn_limit, problem.terminal_matrix, problem.terminal_target,
        problem.cut_matrix, problem.cut_bound,  problem.cut_penalty};
    for (size_t field = 0u; field < (test->cuts > 0u ? 7u : 4u); ++field) {
        double* value = (double*)fields[field];
        const double kept = *value;
        *value = field % 2u == 0u ? (double)NAN : (double)INFINITY;
        CHECK(solve(test, &problem, usual) == FG_INVALID_INPUT);
        check_no_numbers(&problem);
        *value = kept;
    }
}

static void bad_sizes(const test_case* test) {
    const fg_solver* solver = fg_solver_for(test->solver);
    fg_problem problem = after_a_good_solve(test);
    CHECK(workspace.used_bytes <= fg_solver_workspace_bytes(solver));
    fg_workspace small = {memory, workspace.used_bytes / 4u, 0u, 0u, NULL};
    CHECK(fg_solve(solver, &small, &problem, &usual, &solution) == FG_NO_MEMORY);
    check_no_numbers(&problem);
    workspace.set_up_for = NULL; /* its memory was lent out */
    CHECK(fg_solve(NULL, &workspace, &problem, &usual, &solution) == FG_INVALID_INPUT);
    CHECK(fg_solve(solver, NULL, &problem, &usual, &solution) == FG_INVALID_INPUT);
    problem.cuts = test->solver.cuts + 1u;
    CHECK(solve(test, &problem, usual) == FG_TOO_LARGE);
    problem.burns = (size_t)-1;
    CHECK(solve(test, &problem, usual) == FG_TOO_LARGE);
}

static void iteration_cap(const test_case* test) {
    const fg_settings capped = {2, 1e-7, NULL, NULL};
    const fg_problem problem = after_a_good_solve(test);
    CHECK(solve(test, &problem, capped) == FG_ITERATION_LIMIT);
    CHECK(solution.iterations == 2);
    check_no_numbers(&problem);
}

static int count_down(void* polls_left) { return --*(int*)polls_left < 0; }

static void deadline(const test_case* test) {
    for (int allowed = 0; allowed < 3; ++allowed) {
        int polls_left = allowed;
        const fg_settings timed = {100, 1e-7, count_down, &polls_left};
        const fg_problem problem = after_a_good_solve(test);
        CHECK(solve(test, &problem, timed) == FG_DEADLINE);
        CHECK(solution.iterations == allowed);
        check_no_numbers(&problem);
    }
}

/* A, B, A: with B on the same solver, and then on whichever takes the workspace next. */
static void repeatable(const test_case* test) {
    const size_t bytes = FG_AXES * test->burns * sizeof(double);
    const test_case* other = &test_cases[(size_t)(test - test_cases + 3) % test_case_count];
    workspace.set_up_for = NULL;
    (void)after_a_good_solve(test);
    memcpy(first_controls, controls, bytes);
    const fg_problem between = make_problem(test->burns - 1u, test->cuts, ~test->seed, 0.0);
    CHECK(solve(test, &between, usual) <= FG_INACCURATE);
    (void)after_a_good_solve(test);
    CHECK(memcmp(first_controls, controls, bytes) == 0);
    (void)after_a_good_solve(other);
    (void)after_a_good_solve(test);
    CHECK(memcmp(first_controls, controls, bytes) == 0);
}

static double slacks[CASE_MAX_CUTS + 1], cut_multipliers[CASE_MAX_CUTS + 1];
static double terminal_multipliers[FG_ELEMENTS], limit_multipliers[CASE_MAX_BURNS];
static const fg_details all_details = {slacks, terminal_multipliers, cut_multipliers,
                                       limit_multipliers};

/* By strong duality, the multipliers price the data at the least cost. */
static void check_multipliers(const fg_problem* problem) {
    double price = 0.0;
    for (size_t row = 0u; row < FG_ELEMENTS; ++row) {
        price += terminal_multipliers[row] * problem->terminal_target[row];
    }
    for (size_t burn = 0u; burn < problem->burns; ++burn) {
        price -= limit_multipliers[burn] * problem->burn_limit[burn];
    }
    for (size_t cut = 0u; cut < problem->cuts; ++cut) {
        const double unused = problem->cut_penalty[cut] - cut_multipliers[cut];
        price += cut_multipliers[cut] * problem->cut_bound[cut];
        CHECK(slacks[cut] >= 0.0 && cut_multipliers[cut] > -1e-6 && unused > -1e-6);
        CHECK(slacks[cut] * unused < OBJECTIVE_TOLERANCE * solution.objective);
    }
    CHECK(fabs(price / solution.objective - 1.0) < OBJECTIVE_TOLERANCE);
}

static void details(const test_case* test) {
    const fg_solver* solver = fg_solver_for(test->solver);
    const fg_problem problem = problem_of(test);
    const fg_settings capped = {2, 1e-7, NULL, NULL};
    const fg_details none = {NULL, NULL, NULL, NULL};
    CHECK(fg_version() == FG_VERSION);
    CHECK(fg_solve_detailed(solver, &workspace, &problem, &usual, &solution, &none) <=
          FG_INACCURATE);
    CHECK(fg_solve_detailed(solver, &workspace, &problem, &usual, &solution, &all_details) <=
          FG_INACCURATE);
    check_multipliers(&problem);
    CHECK(test->cuts == 0u || test->cut_offset == 0.0 || slacks[0] > 0.0);
    CHECK(fg_solve_detailed(solver, &workspace, &problem, &capped, &solution, &all_details) ==
          FG_ITERATION_LIMIT);
    CHECK(isnan(terminal_multipliers[0]) && isnan(limit_multipliers[test->burns - 1u]));
    CHECK(test->cuts == 0u || (isnan(slacks[0]) && isnan(cut_multipliers[test->cuts - 1u])));
}

#if CASE_IS_STRUCTURED
static fg_status solve_unlisted(size_t directions, void* room, size_t bytes,
                                const fg_problem* problem) {
    fg_workspace exact = {room, bytes, 0u, 0u, NULL};
    return fg_structured_solve(directions, &exact, problem, &usual, &solution, &all_details);
}

/* A shape that is not listed, in just the bytes that it asks for: dirty, and at any alignment. */
static void any_size(const test_case* test) {
    const fg_shape shape = {test->burns / 3u + 1u, test->cuts / 3u, test->seed % 2u * 7u};
    const fg_problem problem = make_problem(shape.burns, shape.cuts, test->seed, 0.0);
    const size_t bytes = fg_structured_workspace_bytes(shape), skipped = test->seed % 4u;
    double* room = &memory[skipped];
    if (bytes + (skipped + 1u) * sizeof(double) > sizeof memory) return;
    memset(memory, 0xFF, sizeof memory);
    CHECK(solve_unlisted(shape.directions, room, bytes, &problem) == FG_OPTIMAL);
    check_feasible(&problem);
    check_multipliers(&problem);
    print_controls(shape.burns);
    CHECK(isnan(room[bytes / sizeof(double)]) && (skipped == 0u || isnan(room[-1])));
    CHECK(solve_unlisted(shape.directions, room, bytes - 1u, &problem) == FG_NO_MEMORY);
    CHECK(solve_unlisted(4u, room, bytes, &problem) == FG_INVALID_INPUT);
    check_no_numbers(&problem);
}
#endif

#ifdef COUNT_ALLOCATIONS /* linked with --wrap */
static volatile unsigned allocator_calls;
void* __real_malloc(size_t bytes);
void* __real_calloc(size_t count, size_t bytes);
void* __real_realloc(void* block, size_t bytes);
void __real_free(void* block);

void* __wrap_malloc(size_t bytes) { return ++allocator_calls, __real_malloc(bytes); }
void* __wrap_calloc(size_t count, size_t bytes) {
    return ++allocator_calls, __real_calloc(count, bytes);
}
void* __wrap_realloc(void* block, size_t bytes) {
    return ++allocator_calls, __real_realloc(block, bytes);
}
void __wrap_free(void* block) { ++allocator_calls, __real_free(block); }

static void no_allocation(const test_case* test) {
    const size_t solves = (VARIED_SOLVES + test_case_count - 1u) / test_case_count;
    allocator_calls = 0u;
    for (uint32_t i = 0u; i < solves; ++i) {
        const size_t burns = 3u + i * 7u % (test->solver.burns - 2u);
        const fg_problem problem =
            make_problem(burns, i * 5u % (test->solver.cuts + 1u), test->seed + i, 0.0);
        const fg_settings settings = {i % 4u == 3u ? 3 : 100, 1e-5, NULL, NULL};
        const fg_status status = solve(test, &problem, settings);
        CHECK(status <= FG_INACCURATE ||
              (status == FG_ITERATION_LIMIT && settings.max_iterations == 3));
    }
    CHECK(allocator_calls == 0u);
    void* volatile block = malloc(1u); /* shows that the count works */
    free(block);
    CHECK(allocator_calls == 2u);
}
#endif

static const struct {
    const char* name;
    void (*run)(const test_case*);
} tests[] = {
    {"nominal", nominal},
    {"with_cuts", with_cuts},
    {"padded", padded},
    {"infeasible", infeasible},
    {"not_finite", not_finite},
    {"bad_sizes", bad_sizes},
    {"deadline", deadline},
    {"iteration_cap", iteration_cap},
    {"repeatable", repeatable},
    {"details", details},
#if CASE_IS_STRUCTURED
    {"any_size", any_size},
#endif
#ifdef COUNT_ALLOCATIONS
    {"no_allocation", no_allocation},
#endif
};

int main(int argc, char** argv) {
    int tests_run = 0;
    for (size_t i = 0u; i < sizeof tests / sizeof tests[0]; ++i) {
        if (argc < 2 || strcmp(argv[1], tests[i].name) == 0) {
            printf("test %s\n", tests[i].name);
            for (size_t j = 0u; j < test_case_count; ++j) {
                tests[i].run(&test_cases[j]);
            }
            ++tests_run;
        }
    }
    printf("ran %d tests, with %d failed checks\n", tests_run, failures);
    return tests_run == 0 || failures > 0;
}
