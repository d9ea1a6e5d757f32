/* Copies the rows in. The terminal ones are made orthonormal, and any that are redundant go. */
#ifndef FG_ROWS_H
#define FG_ROWS_H

#include "fg_state.h"

static void copy_row(const state* s, size_t row, const double* given, double bound) {
    double* entries = row_of(s->rows, row);
    clear(&entries[s->rows.width - BLOCK_COLUMNS], BLOCK_COLUMNS);
    for (size_t burn = 0u; burn < s->burns; ++burn) {
        for (size_t axis = 0u; axis < FG_AXES; ++axis) {
            entries[column_of(burn) + axis * BLOCK] = given[FG_AXES * burn + axis];
        }
    }
    s->bounds[row] = bound;
}

static double length_of(const state* s, size_t row) {
    return sqrt(dot(row_of(s->rows, row), row_of(s->rows, row), s->rows.width));
}

/* A cut is blind to the burns that come after it. */
static size_t extent_of(const state* s, size_t row) {
    const double* entries = row_of(s->rows, row);
    size_t end = s->rows.width;
    while (end > 0u && entries[end - 1u] == 0.0) {
        --end;
    }
    return (end + BLOCK_COLUMNS - 1u) / BLOCK_COLUMNS * BLOCK_COLUMNS;
}

/* Gram-Schmidt. Twice is enough to make it exact to rounding. */
static void remove_earlier_rows(state* s, size_t row) {
    double* entries = row_of(s->rows, row);
    for (int pass = 0; pass < 2; ++pass) {
        for (size_t earlier = 0u; earlier < row; ++earlier) {
            const double overlap = dot(entries, row_of(s->rows, earlier), s->rows.width);
            add_scaled(entries, -overlap, row_of(s->rows, earlier), s->rows.width);
            add_scaled(s->basis[row], -overlap, s->basis[earlier], BASIS_WIDTH);
            s->bounds[row] -= overlap * s->bounds[earlier];
        }
    }
}

static void scale_row(state* s, size_t row, double factor) {
    double* entries = row_of(s->rows, row);
    for (size_t at = 0u; at < s->rows.width; at += LANES) {
        store(&entries[at], factor * load(&entries[at]));
    }
    for (size_t element = 0u; element < FG_ELEMENTS; ++element) {
        s->basis[row][element] *= factor;
    }
    s->bounds[row] *= factor;
}

static double largest_entry(const double* values, size_t count) {
    double most = 0.0;
    for (size_t i = 0u; i < count; ++i) {
        most = fabs(values[i]) > most ? fabs(values[i]) : most;
    }
    return most;
}

/* Zero if a redundant row contradicts the others. */
static int load_terminal_rows(state* s, const fg_problem* problem, double tolerance) {
    const size_t width = FG_AXES * s->burns;
    const double noise =
        RANK_TOLERANCE * largest_entry(problem->terminal_matrix, FG_ELEMENTS * width);
    s->rank = 0u;
    for (size_t element = 0u; element < FG_ELEMENTS; ++element) {
        const size_t row = s->rank;
        const double target = problem->terminal_target[element];
        copy_row(s, row, &problem->terminal_matrix[element * width], target);
        clear(s->basis[row], BASIS_WIDTH);
        s->basis[row][element] = 1.0;
        remove_earlier_rows(s, row);
        const double left = length_of(s, row);
        if (left > noise || isnan(left)) {
            scale_row(s, row, 1.0 / left);
            ++s->rank;
        } else if (fabs(s->bounds[row]) > tolerance * (1.0 + fabs(target))) {
            return 0;
        }
    }
    return 1;
}

static int load_rows(state* s, const fg_problem* problem, double tolerance) {
    if (!load_terminal_rows(s, problem, tolerance)) {
        return 0;
    }
    s->bounds[s->rank] = 0.0; /* it may be a redundant row's */
    for (size_t cut = 0u; cut < s->cuts; ++cut) {
        copy_row(s, s->rank + cut, &problem->cut_matrix[cut * FG_AXES * s->burns],
                 problem->cut_bound[cut]);
    }
    s->rows.rows = s->normal.rows = s->rank + s->cuts;
    s->normal.width = whole_blocks(s->rows.rows);
    for (size_t row = 0u; row < s->rows.rows; ++row) {
        s->extents[row] = extent_of(s, row);
    }
    return 1;
}

#endif
