#include "kernels/least_change.hpp"

#include <cstring>
#include <limits>

namespace fg {
namespace {

constexpr int kActiveSetGuesses = 8;
constexpr double kRidge = 1e-12;

// Solves a symmetric system from its upper triangle. A row that nothing can move gets zero.
std::vector<double> solve_symmetric(std::vector<double> upper, std::vector<double> x) {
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

}  // namespace

// Twelve running sums, in a fixed order: vector code, yet the same bits on every machine.
double sum_of_dots(const Vec3* a, const Vec3* b, std::size_t count) {
    constexpr std::size_t kGroup = 4;
    double sums[3 * kGroup] = {};
    std::size_t k = 0;
    for (; k + kGroup <= count; k += kGroup) {
        double left[3 * kGroup], right[3 * kGroup];
        std::memcpy(left, a + k, sizeof left);
        std::memcpy(right, b + k, sizeof right);
        for (std::size_t i = 0; i < 3 * kGroup; ++i) sums[i] += left[i] * right[i];
    }
    double total = 0.0;
    for (; k < count; ++k) total += dot(a[k], b[k]);
    for (std::size_t i = 0; i < kGroup; ++i) total += sums[i] + sums[i + kGroup] + sums[i + 2 * kGroup];
    return total;
}

LeastChange::LeastChange(const Thrust& thrust, const std::vector<double>& switch_times_s,
                         double limit, double descent)
    : burns_(thrust.size()) {
    for (std::size_t burn = 0; burn < burns_; ++burn) {
        const double size = norm(thrust[burn]);
        if (!(size > 0.0)) continue;
        const double duration_s = switch_times_s[2 * burn + 1] - switch_times_s[2 * burn];
        free_.push_back({burn, (1.0 / size) * thrust[burn], size / duration_s, size / limit});
        descent_.push_back((-descent * (1.0 - size / limit)) * thrust[burn]);
    }
}

void LeastChange::add_equality(const Vec3* full_row, double shortfall) {
    add_soft_row(full_row, shortfall);
    ++equalities_;
}

void LeastChange::add_soft_row(const Vec3* full_row, double shortfall) {
    const std::size_t start = rows_.size();
    rows_.resize(start + free_.size());
    weighted_.resize(rows_.size());
    for (std::size_t k = 0; k < free_.size(); ++k) {
        const FreeBurn& burn = free_[k];
        const Vec3 entry = rows_[start + k] = full_row[burn.index];
        weighted_[start + k] =
            burn.weight * (entry - (burn.throttle * dot(burn.axis, entry)) * burn.axis);
    }
    shortfalls_.push_back(shortfall - sum_of_dots(rows_.data() + start, descent_.data(), free_.size()));
}

// `products` remembers row products between guesses; NaN marks one that is not yet known.
std::vector<double> LeastChange::multipliers(const std::vector<std::size_t>& active,
                                             double stiffness, std::vector<double>& products) const {
    const std::size_t n = active.size();
    std::vector<double> gram(n * n), wanted(n);
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = i; j < n; ++j) {
            double& product = products[active[i] * shortfalls_.size() + active[j]];
            if (std::isnan(product)) {
                product = sum_of_dots(row(active[i]), weighted(active[j]), free_.size());
            }
            gram[i * n + j] = product;
        }
        gram[i * n + i] += i < equalities_ ? kRidge * gram[i * n + i] : 1.0 / stiffness;
        wanted[i] = shortfalls_[active[i]];
    }
    return solve_symmetric(std::move(gram), std::move(wanted));
}

// A primal-dual active set: guess which rows bind, solve for those, and guess again.
Thrust LeastChange::solve(double stiffness) const {
    const std::size_t n = shortfalls_.size(), width = free_.size();
    std::vector<double> products(n * n, std::numeric_limits<double>::quiet_NaN());
    std::vector<std::size_t> active, next;
    for (std::size_t i = 0; i < n; ++i) {
        if (i < equalities_ || shortfalls_[i] > 0.0) next.push_back(i);
    }
    std::vector<Vec3> step(width);
    for (int guess = 0; guess < kActiveSetGuesses && next != active; ++guess) {
        active = next;
        const std::vector<double> lambda = multipliers(active, stiffness, products);
        step.assign(width, Vec3{});
        for (std::size_t i = 0; i < active.size(); ++i) {
            const Vec3* direction = weighted(active[i]);
            for (std::size_t k = 0; k < width; ++k) step[k] = step[k] + lambda[i] * direction[k];
        }
        next.resize(equalities_);
        for (std::size_t i = equalities_; i < n; ++i) {
            if (sum_of_dots(row(i), step.data(), width) < shortfalls_[i]) next.push_back(i);
        }
    }
    Thrust change(burns_);
    for (std::size_t k = 0; k < width; ++k) change[free_[k].index] = descent_[k] + step[k];
    return change;
}

}  // namespace fg
