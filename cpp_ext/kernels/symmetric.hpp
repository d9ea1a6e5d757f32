// Small symmetric linear systems.
#pragma once

#include <vector>

namespace fg {

// Takes these pivots' rows, in order, out of row i. With several, the row is read and written less.
template <std::size_t kCount>
inline void eliminate(const std::size_t* pivots, std::size_t i, std::size_t n, double* upper,
                      double* x) {
    const double* rows[kCount];
    double factors[kCount];
    for (std::size_t k = 0; k < kCount; ++k) {
        rows[k] = upper + pivots[k] * n;
        factors[k] = rows[k][i] / rows[k][pivots[k]];
        x[i] -= factors[k] * x[pivots[k]];
    }
    double* row = upper + i * n;
#pragma GCC ivdep
    for (std::size_t j = i; j < n; ++j) {
        double entry = row[j];
        for (std::size_t k = 0; k < kCount; ++k) entry -= factors[k] * rows[k][j];
        row[j] = entry;
    }
}

// Solves a symmetric system from its upper triangle. A row that nothing can move gets zero.
inline std::vector<double> solve_symmetric(std::vector<double> upper, std::vector<double> x) {
    const std::size_t n = x.size();
    std::vector<std::size_t> pivots;
    pivots.reserve(n);
    for (std::size_t i = 0; i < n; ++i) {
        std::size_t k = 0;
        for (; k + 4 <= pivots.size(); k += 4)
            eliminate<4>(&pivots[k], i, n, upper.data(), x.data());
        for (; k < pivots.size(); ++k) eliminate<1>(&pivots[k], i, n, upper.data(), x.data());
        if (upper[i * n + i] > 0.0) pivots.push_back(i);
    }
    for (std::size_t i = n; i-- > 0;) {
        for (std::size_t j = i + 1; j < n; ++j) x[i] -= upper[i * n + j] * x[j];
        x[i] = upper[i * n + i] > 0.0 ? x[i] / upper[i * n + i] : 0.0;
    }
    return x;
}

}  // namespace fg
