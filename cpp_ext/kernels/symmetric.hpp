// Small symmetric linear systems.
#pragma once

#include <vector>

namespace fg {

// Solves a symmetric system from its upper triangle. A row that nothing can move gets zero.
inline std::vector<double> solve_symmetric(std::vector<double> upper, std::vector<double> x) {
    const std::size_t n = x.size();
    for (std::size_t pivot = 0; pivot < n; ++pivot) {
        const double* row = &upper[pivot * n];
        if (!(row[pivot] > 0.0)) continue;
        for (std::size_t i = pivot + 1; i < n; ++i) {
            const double factor = row[i] / row[pivot];
            for (std::size_t j = i; j < n; ++j) upper[i * n + j] -= factor * row[j];
            x[i] -= factor * x[pivot];
        }
    }
    for (std::size_t i = n; i-- > 0;) {
        for (std::size_t j = i + 1; j < n; ++j) x[i] -= upper[i * n + j] * x[j];
        x[i] = upper[i * n + i] > 0.0 ? x[i] / upper[i * n + i] : 0.0;
    }
    return x;
}

}  // namespace fg
