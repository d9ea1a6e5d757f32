/* Dense products and the LDL' factorisation. Every length is a whole number of blocks. */
#ifndef FG_DENSE_H
#define FG_DENSE_H

#include <string.h>

#include "fg_lanes.h"
#include "fg_tuning.h"

typedef struct {
    double* entries; /* row-major */
    size_t rows;
    size_t width;
} matrix;

static inline double* row_of(matrix m, size_t row) { return &m.entries[row * m.width]; }

static inline matrix rows_of(matrix m, size_t first, size_t count) {
    const matrix part = {row_of(m, first), count, m.width};
    return part;
}

static inline void clear(double* values, size_t count) {
    memset(values, 0, count * sizeof(double));
}

static inline double dot(const double* a, const double* b, size_t length) {
    tally sum = no_tally();
    for (size_t block = 0u; block < length; block += BLOCK) {
        for (size_t part = 0u; part < GROUPS_PER_BLOCK; ++part) {
            const size_t at = block + part * LANES;
            add(&sum, part, load(&a[at]) * load(&b[at]));
        }
    }
    return total(&sum);
}

static inline void add_scaled(double* sum, double weight, const double* values, size_t length) {
    for (size_t at = 0u; at < length; at += LANES) {
        store(&sum[at], load(&sum[at]) + weight * load(&values[at]));
    }
}

/* product = m vector, over the first `length` columns. Four rows at a time keep the adders busy. */
static inline void multiply(matrix m, const double* vector, size_t length, double* product) {
    size_t row = 0u;
    for (; row + 4u <= m.rows; row += 4u) {
        const double *a = row_of(m, row), *b = a + m.width, *c = b + m.width, *d = c + m.width;
        tally sum_a = no_tally(), sum_b = sum_a, sum_c = sum_a, sum_d = sum_a;
        for (size_t block = 0u; block < length; block += BLOCK) {
            for (size_t part = 0u; part < GROUPS_PER_BLOCK; ++part) {
                const size_t at = block + part * LANES;
                const lanes factor = load(&vector[at]);
                add(&sum_a, part, factor * load(&a[at]));
                add(&sum_b, part, factor * load(&b[at]));
                add(&sum_c, part, factor * load(&c[at]));
                add(&sum_d, part, factor * load(&d[at]));
            }
        }
        product[row] = total(&sum_a);
        product[row + 1u] = total(&sum_b);
        product[row + 2u] = total(&sum_c);
        product[row + 3u] = total(&sum_d);
    }
    for (; row < m.rows; ++row) {
        product[row] = dot(row_of(m, row), vector, length);
    }
}

/* sum += m' weights, from column `first` on. */
static inline void add_rows(matrix m, const double* weights, size_t first, double* sum) {
    size_t row = 0u;
    for (; row + 4u <= m.rows; row += 4u) {
        const double *a = row_of(m, row), *b = a + m.width, *c = b + m.width, *d = c + m.width;
        const lanes of_a = all(weights[row]), of_b = all(weights[row + 1u]);
        const lanes of_c = all(weights[row + 2u]), of_d = all(weights[row + 3u]);
        for (size_t at = first; at < m.width; at += LANES) {
            const lanes upper = of_a * load(&a[at]) + of_b * load(&b[at]);
            const lanes lower = of_c * load(&c[at]) + of_d * load(&d[at]);
            store(&sum[at], load(&sum[at]) + (upper + lower));
        }
    }
    for (; row < m.rows; ++row) {
        add_scaled(&sum[first], weights[row], &row_of(m, row)[first], m.width - first);
    }
}

static inline void multiply_transposed(matrix m, const double* weights, double* product) {
    clear(product, m.width);
    add_rows(m, weights, 0u, product);
}

/* Takes the upper triangle of a symmetric matrix. Leaves D L' above the diagonal, zeros in the
 * rest of each diagonal block, and the inverse of D in `inverse_pivots`. */
static inline void factorise(matrix m, double* inverse_pivots, double* scratch) {
    for (size_t row = 0u; row < m.rows; ++row) {
        double* entries = row_of(m, row);
        const size_t first = row / BLOCK * BLOCK;
        const double least = LEAST_PIVOT * entries[row];
        for (size_t above = 0u; above < row; ++above) {
            scratch[above] = -row_of(m, above)[row] * inverse_pivots[above];
        }
        add_rows(rows_of(m, 0u, row), scratch, first, entries);
        inverse_pivots[row] = 1.0 / (entries[row] > least ? entries[row] : least);
        for (size_t column = first; column <= row; ++column) {
            entries[column] = 0.0;
        }
    }
}

/* In place. `values` is zero past the last row. */
static inline void substitute(matrix m, const double* inverse_pivots, double* values) {
    for (size_t row = 0u; row < m.rows; ++row) {
        const size_t first = (row + 1u) / BLOCK * BLOCK;
        add_scaled(&values[first], -values[row] * inverse_pivots[row], &row_of(m, row)[first],
                   m.width - first);
    }
    for (size_t row = m.rows; row-- > 0u;) {
        const size_t first = (row + 1u) / BLOCK * BLOCK;
        const double known = dot(&row_of(m, row)[first], &values[first], m.width - first);
        values[row] = (values[row] - known) * inverse_pivots[row];
    }
}

#endif
