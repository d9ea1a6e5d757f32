/* What each generated solver provides to fg_solver.c. Private to the library. */
#ifndef FG_GENERATED_H
#define FG_GENERATED_H

#include "fg_solver.h"

/* CVXPYgen's update function for one parameter. It does not check the index. */
typedef void (*fg_setter)(int index, double value);

struct fg_solver {
    fg_shape shape;
    fg_setter set_burn_cost;
    fg_setter set_burn_limit;
    fg_setter set_terminal_matrix;
    fg_setter set_terminal_target;
    fg_setter set_cut_matrix; /* the three cut setters are null in a cut-free solver */
    fg_setter set_cut_bound;
    fg_setter set_cut_penalty;
    void (*configure)(int max_iterations, double gap_tolerance, double feasibility_tolerance);
    int (*solve)(void);        /* returns the back end's own exit flag */
    void *(*workspace)(void);  /* the back end's own; null before the first solve */
    const double *controls;
};

extern const fg_solver *const fg_generated_solvers[];
extern const size_t fg_generated_solver_count;

/* Builds the back end's workspace if there is none yet. Zero on failure. */
int fg_backend_set_up(const fg_solver *solver);

/* Runs the back end on the parameters that were set; fills in iterations and objective. */
fg_status fg_backend_solve(const fg_solver *solver, const fg_settings *settings,
                           fg_solution *solution);

#endif
