#include "cases.h"

static double cost[CASE_MAX_BURNS], limit[CASE_MAX_BURNS];
static double terminal[FG_ELEMENTS * FG_AXES * CASE_MAX_BURNS], target[FG_ELEMENTS];
static double cut_rows[(CASE_MAX_CUTS + 1) * FG_AXES * CASE_MAX_BURNS];
static double bound[CASE_MAX_CUTS + 1], penalty[CASE_MAX_CUTS + 1];

static void fill(uint32_t* state, double* values, size_t count, double low, double high) {
    for (size_t i = 0u; i < count; ++i) {
        *state = *state * 1664525u + 1013904223u;
        values[i] = low + (high - low) * ((double)(*state >> 8) / 16777216.0);
    }
}

fg_problem make_problem(size_t burns, size_t cuts, uint32_t seed, double cut_offset) {
    const size_t width = FG_AXES * burns;
    uint32_t state = seed;
    fill(&state, cost, burns, 0.5, 2.0);
    fill(&state, limit, burns, 0.8, 1.2);
    fill(&state, terminal, FG_ELEMENTS * width, -1.0, 1.0);
    fill(&state, cut_rows, cuts * width, -1.0, 1.0);
    fill(&state, bound, cuts, cut_offset - 1.0, cut_offset + 1.0);
    fill(&state, penalty, cuts, 0.5, 3.0);
    /* The target of some controls within the limits, so that the problem is feasible. */
    for (size_t row = 0u; row < FG_ELEMENTS; ++row) {
        target[row] = 0.0;
    }
    for (size_t column = 0u; column < width; ++column) {
        double control;
        fill(&state, &control, 1u, -0.25, 0.25);
        for (size_t row = 0u; row < FG_ELEMENTS; ++row) {
            target[row] += terminal[row * width + column] * control;
        }
    }
    const fg_problem problem = {burns,  cuts,     cost,  limit,  terminal,
                                target, cut_rows, bound, penalty};
    return problem;
}
