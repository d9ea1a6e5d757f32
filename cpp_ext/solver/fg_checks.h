/* What every back end checks on the way in and on the way out. Private to the library. */
#ifndef FG_CHECKS_H
#define FG_CHECKS_H

#include "fg_solver.h"

/* Whether there is anywhere to report a failure. */
int fg_can_report(const fg_problem* problem, const fg_solution* solution);

/* FG_OPTIMAL if a solver that holds `most` may start; otherwise why not. */
fg_status fg_check_input(fg_shape most, const fg_workspace* workspace, const fg_problem* problem,
                         const fg_settings* settings);

/* Adds the slacks to a converged solve, or wipes a failed one. Gives the final status. */
fg_status fg_check_output(fg_status status, fg_shape most, const fg_problem* problem,
                          fg_solution* solution, const fg_details* details);

#endif
