/* What each generated solver provides to fg_solver.c. Private to the library. */
#ifndef FG_GENERATED_H
#define FG_GENERATED_H

#include "fg_solver.h"

/* CVXPYgen's update function for one parameter. It does not check the index. */
typedef void (*fg_setter)(int index, double value);

/* The structured back end's entries have only the first two fields. */
struct fg_solver {
    fg_shape shape;
    size_t workspace_bytes;
    fg_setter set_burn_cost;
    fg_setter set_burn_limit;
    fg_setter set_terminal_matrix;
    fg_setter set_terminal_target;
    fg_setter set_cut_matrix; /* the three cut setters are null in a cut-free solver */
    fg_setter set_cut_bound;
    fg_setter set_cut_penalty;
    void (*configure)(int max_iterations, double gap_tolerance, double feasibility_tolerance);
    void (*solve)(void);
    int (*status)(void);  /* the back end's own code */
    void* (*state)(void); /* the back end's own; null until it is set up */
    void (*forget)(void); /* drops that state, so that the next solve sets up again */
    const double* controls;
    const double* terminal_duals; /* with CVXPY's signs */
    const double* limit_duals;
    const double* cut_duals;
};

extern const fg_solver* const fg_generated_solvers[];
extern const size_t fg_generated_solver_count;

/* fg_padding.c or structured/fg_listed.c: solves a valid problem that fits the solver. The arrays
 * of `solution` and `details` may hold anything after a failure. */
fg_status fg_backend_solve(const fg_solver* solver, fg_workspace* workspace,
                           const fg_problem* problem, const fg_settings* settings,
                           fg_solution* solution, const fg_details* details);

/* A solve in progress. The back ends' hooks take no argument, so each thread keeps one. */
typedef struct {
    const fg_solver* solver;
    fg_workspace* workspace;
    const fg_problem* problem;
    const fg_settings* settings;
    int deadline_seen;
} fg_call;

/* fg_call.c: runs the back end on the parameters that were set, with memory from the workspace. */
fg_status fg_call_run(fg_call* call, fg_solution* solution);
fg_call* fg_call_current(void);
int fg_call_deadline_passed(void);

/* fg_ecos.c or fg_qoco.c: whether a set-up serves more than one solve, and how a solve ended. */
extern const int fg_backend_keeps_state;
fg_status fg_backend_outcome(const fg_call* call, fg_solution* solution);

#endif
