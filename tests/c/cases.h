/* Test problems. Their numbers come from a generator that codegen/bundle/expected_values.py
 * mirrors, and their answers from CVXPY with Clarabel, a different solver. */
#ifndef CASES_H
#define CASES_H

#include <stdint.h>

#include "case_sizes.h"
#include "fg_solver.h"

typedef struct {
    fg_shape solver; /* the solver to use */
    size_t burns;
    size_t cuts;
    uint32_t seed;
    double cut_offset; /* large, it breaches every cut, so that every coefficient counts */
    double objective;
    const double* controls;
} test_case;

extern const test_case test_cases[];
extern const size_t test_case_count;

/* Fills one static problem: the last one made is overwritten. */
fg_problem make_problem(size_t burns, size_t cuts, uint32_t seed, double cut_offset);

#endif
