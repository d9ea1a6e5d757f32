/* Changes a deputy's relative inclination in four burns, a quarter of an orbit apart. */
#include <math.h>
#include <stdio.h>

#include "fg_bundle.h"

#define BURNS 4u

static double memory[FG_WORKSPACE_BYTES / sizeof(double)];

int main(void) {
    static double effects[FG_ELEMENTS][BURNS][FG_AXES];
    for (size_t burn = 0u; burn < BURNS; ++burn) {
        /* Gauss's equations for short burns, with drift left out. */
        const double latitude = 1.5707963267948966 * (double)burn;
        const double c = cos(latitude), s = sin(latitude);
        effects[0][burn][1] = 2.0;
        effects[1][burn][0] = -2.0;
        effects[2][burn][0] = effects[5][burn][2] = s;
        effects[2][burn][1] = 2.0 * c;
        effects[3][burn][0] = -c;
        effects[3][burn][1] = 2.0 * s;
        effects[4][burn][2] = c;
    }
    const double ones[BURNS] = {1.0, 1.0, 1.0, 1.0};
    const double change[FG_ELEMENTS] = {0.0, 0.0, 0.0, 0.0, 1.5, 0.0};
    const fg_problem problem = {BURNS,  0u,   ones, ones, (const double*)effects,
                                change, NULL, NULL, NULL};
    const fg_settings settings = {50, 1e-6, NULL, NULL};
    const fg_shape shape = {BURNS, 0u, 0u};

    fg_workspace workspace = {memory, sizeof memory, 0u, 0u, NULL};
    double controls[FG_AXES * BURNS];
    fg_solution solution = {controls, 0.0, 0};
    const fg_status status =
        fg_solve(fg_solver_for(shape), &workspace, &problem, &settings, &solution);
    if (status > FG_INACCURATE) {
        printf("no solution: status %d\n", (int)status);
        return 1;
    }
    for (size_t burn = 0u; burn < BURNS; ++burn) {
        printf("burn %u: normal thrust %+.3f\n", (unsigned)burn, controls[FG_AXES * burn + 2u]);
    }
    /* Thrust at the nodes changes the inclination one for one. */
    return fabs(solution.objective - 1.5) < 1e-4 ? 0 : 1;
}
