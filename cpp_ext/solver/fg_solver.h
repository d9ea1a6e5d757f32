/* One deputy's convex guidance problem, solved by CVXPYgen-generated code or by our own
 * structured solver.
 *
 *   minimise    sum_k burn_cost[k] g_k  +  sum_j cut_penalty[j] s_j
 *   subject to  terminal_matrix u = terminal_target
 *               cut_matrix u + s >= cut_bound,   s >= 0
 *               |u_k| <= g_k <= burn_limit[k]
 *
 * u holds three controls (radial, transversal, normal) for each burn k. |.| is the
 * Euclidean norm (SOCP) or a polyhedron's gauge that is never below it (LP).
 * Scale the data to be of order one.
 *
 * A generated solver has static state: one call at a time per solver. Different solvers may run
 * in different threads, each with its own workspace. The structured solver has no such state, so
 * it needs only a workspace for each thread. A result never depends on earlier calls.
 * Nothing here uses the heap, stdio, signals or a clock.
 */
#ifndef FG_SOLVER_H
#define FG_SOLVER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define FG_API __attribute__((visibility("default")))
#else
#define FG_API
#endif

/* The release of formation-guidance. 0.1's header has none of these. */
#define FG_VERSION_MAJOR 0
#define FG_VERSION_MINOR 2
#define FG_VERSION_PATCH 0
#define FG_VERSION (10000 * FG_VERSION_MAJOR + 100 * FG_VERSION_MINOR + FG_VERSION_PATCH)

#define FG_AXES 3u     /* controls per burn */
#define FG_ELEMENTS 6u /* terminal equalities */

typedef enum {
    FG_OPTIMAL = 0,
    FG_INACCURATE = 1, /* converged, but only to about 1e-4; the controls are valid */
    FG_INFEASIBLE = 2,
    FG_ITERATION_LIMIT = 3,
    FG_DEADLINE = 4,
    FG_NUMERICAL_FAILURE = 5,
    FG_INVALID_INPUT = 6, /* null, non-finite, or a cost, limit or penalty that is not positive */
    FG_TOO_LARGE = 7,     /* more burns or cuts than this solver holds */
    FG_NO_MEMORY = 8      /* the workspace is too small */
} fg_status;

typedef struct {
    size_t burns;
    size_t cuts;
    size_t directions; /* sides of the LP's polygon; 0 for the SOCP */
} fg_shape;

/* Matrices are row-major. The cut arrays may be null when there are no cuts. */
typedef struct {
    size_t burns;
    size_t cuts;
    const double* burn_cost;       /* [burns] */
    const double* burn_limit;      /* [burns] */
    const double* terminal_matrix; /* [6][3 burns] */
    const double* terminal_target; /* [6] */
    const double* cut_matrix;      /* [cuts][3 burns] */
    const double* cut_bound;       /* [cuts] */
    const double* cut_penalty;     /* [cuts] */
} fg_problem;

typedef struct {
    int max_iterations; /* the deterministic budget */
    double tolerance;   /* on the duality gap, absolute or relative; 1e-7 is the finest */
    /* Polled once an iteration; non-zero stops the solve. May be null. */
    int (*deadline_passed)(void* context);
    void* deadline_context;
} fg_settings;

typedef struct {
    double* controls; /* [3 burns], from the caller; NaN on failure, if the burns fit the solver */
    double objective; /* NaN unless the solve converged */
    int iterations;
} fg_solution;

/* More about a solution. The arrays are the caller's, and any may be null. Like the controls, they
 * are NaN on failure. A multiplier is the rate at which the least cost changes with its datum. */
typedef struct {
    double* slacks;               /* [cuts]: how far the controls fall short of each cut */
    double* terminal_multipliers; /* [6]: the rise in cost with terminal_target */
    double* cut_multipliers;      /* [cuts]: the rise with cut_bound, from 0 to cut_penalty */
    double* limit_multipliers;    /* [burns]: the fall with burn_limit */
} fg_details;

typedef struct fg_solver fg_solver;

/* All of a solve's working memory. Set `memory` and `bytes`, zero the rest, and leave them alone
 * from then on. One workspace can serve every solver in turn; with ECOS, a change of solver
 * repeats its set-up. */
typedef struct {
    void* memory; /* aligned for a double */
    size_t bytes;
    size_t used_bytes; /* by the last solve */
    size_t kept_bytes;
    const fg_solver* set_up_for;
} fg_workspace;

/* The FG_VERSION that the library was built with. */
FG_API int fg_version(void);

/* How many solvers this library holds. */
FG_API size_t fg_solver_count(void);

/* Null when the index is out of range. */
FG_API const fg_solver* fg_solver_at(size_t index);

/* The most burns and cuts that the solver holds. */
FG_API fg_shape fg_solver_shape(const fg_solver* solver);

/* The smallest solver that holds this shape, with exactly its directions; or null. */
FG_API const fg_solver* fg_solver_for(fg_shape shape);

/* A workspace of this size is enough for the solver, whatever the problem. */
FG_API size_t fg_solver_workspace_bytes(const fg_solver* solver);

/* Solves a problem no larger than the solver's shape. A generated solver pads it to fit. */
FG_API fg_status fg_solve(const fg_solver* solver, fg_workspace* workspace,
                          const fg_problem* problem, const fg_settings* settings,
                          fg_solution* solution);

/* The same, and fills in `details` unless it is null. */
FG_API fg_status fg_solve_detailed(const fg_solver* solver, fg_workspace* workspace,
                                   const fg_problem* problem, const fg_settings* settings,
                                   fg_solution* solution, const fg_details* details);

/* A library with the structured back end also solves shapes that it does not list. */
#define FG_STRUCTURED_MAX_BURNS 10000u
#define FG_STRUCTURED_MAX_CUTS 1000u
#define FG_STRUCTURED_MIN_DIRECTIONS 5u
#define FG_STRUCTURED_MAX_DIRECTIONS 256u

/* Enough for this shape and for any smaller, on every target; 0 if it is beyond those limits. */
FG_API size_t fg_structured_workspace_bytes(fg_shape shape);

/* Solves a problem of any shape within the limits above. `directions` is as in fg_shape, and
 * `details` may be null. */
FG_API fg_status fg_structured_solve(size_t directions, fg_workspace* workspace,
                                     const fg_problem* problem, const fg_settings* settings,
                                     fg_solution* solution, const fg_details* details);

#ifdef __cplusplus
}
#endif

#endif
