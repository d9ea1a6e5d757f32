#include "kernels/least_change.hpp"

#include <algorithm>
#include <limits>

#include "kernels/symmetric.hpp"
#include "kernels/vector_code.hpp"

namespace fg {
namespace {

constexpr int kActiveSetGuesses = 8;
constexpr double kRidge = 1e-12;

}  // namespace

// Three running sums of four, in a fixed order: vector code, yet the same bits on every machine.
FG_VECTOR_CODE double sum_of_dots(const Vec3* a, const Vec3* b, std::size_t count) {
    using Quad = double __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));
    Quad s0{}, s1{}, s2{};
    std::size_t k = 0;
    for (; k + 4 <= count; k += 4) {
        const Quad *x = reinterpret_cast<const Quad*>(a + k),
                   *y = reinterpret_cast<const Quad*>(b + k);
        s0 += x[0] * y[0];
        s1 += x[1] * y[1];
        s2 += x[2] * y[2];
    }
    const Quad sums = s0 + s1 + s2;
    double total = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; k < count; ++k) total += dot(a[k], b[k]);
    return total;
}

LeastChange::LeastChange(const Thrust& thrust, const std::vector<double>& durations_s,
                         const ThrustRange* limits)
    : burns_(thrust.size()) {
    free_.reserve(burns_);
    descent_.reserve(burns_);
    for (std::size_t burn = 0; burn < burns_; ++burn) {
        const double size = norm(thrust[burn]);
        if (!(size > 0.0)) continue;
        const double throttle =
            std::min(std::max(size / limits[burn].most, limits[burn].least / size), 1.0);
        free_.push_back({burn, (1.0 / size) * thrust[burn], size / durations_s[burn], throttle});
        descent_.push_back((throttle - 1.0) * thrust[burn]);
    }
    reserve(6);
}

void LeastChange::reserve(std::size_t more_rows) {
    const std::size_t rows = shortfalls_.size() + more_rows;
    rows_.reserve(rows * free_.size());
    weighted_.reserve(rows * free_.size());
    shortfalls_.reserve(rows);
    descended_.reserve(rows);
    starts_.reserve(rows + 1);
}

void LeastChange::add_equality(const Vec3* full_row, double shortfall) {
    add_soft_row(full_row, shortfall);
    ++equalities_;
}

void LeastChange::add_soft_row(const Vec3* full_row, double shortfall) {
    const std::size_t start = rows_.size();
    std::size_t length = free_.size();
    for (; length > 0; --length) {
        const Vec3 last = full_row[free_[length - 1].index];
        if (dot(last, last) != 0.0) break;
    }
    starts_.push_back(start + length);
    rows_.resize(start + length);
    weighted_.resize(start + length);
    for (std::size_t k = 0; k < length; ++k) {
        const FreeBurn& burn = free_[k];
        const Vec3 entry = rows_[start + k] = full_row[burn.index];
        weighted_[start + k] =
            burn.weight * (entry - (burn.throttle * dot(burn.axis, entry)) * burn.axis);
    }
    shortfalls_.push_back(shortfall);
    descended_.push_back(sum_of_dots(rows_.data() + start, descent_.data(), length));
}

FG_VECTOR_CODE std::vector<double> LeastChange::multipliers(const std::vector<std::size_t>& active,
                                                            double stiffness,
                                                            const std::vector<double>& shortfalls) {
    const std::size_t n = active.size();
    std::vector<double> gram(n * n), wanted(n);
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = i; j < n; ++j) {
            double& product = products_[active[i] * shortfalls_.size() + active[j]];
            if (std::isnan(product)) {
                product = sum_of_dots(row(active[i]), weighted(active[j]),
                                      std::min(length_of(active[i]), length_of(active[j])));
            }
            gram[i * n + j] = product;
        }
        gram[i * n + i] += i < equalities_ ? kRidge * gram[i * n + i] : 1.0 / stiffness;
        wanted[i] = shortfalls[active[i]];
    }
    return solve_symmetric(std::move(gram), std::move(wanted));
}

// A primal-dual active set: guess which rows bind, solve for those, and guess again.
FG_VECTOR_CODE Thrust LeastChange::solve(double stiffness, double descent) {
    const std::size_t n = shortfalls_.size(), width = free_.size();
    products_.resize(n * n, std::numeric_limits<double>::quiet_NaN());
    std::vector<double> shortfalls(n);
    std::vector<std::size_t> active, next;
    for (std::size_t i = 0; i < n; ++i) {
        shortfalls[i] = shortfalls_[i] - descent * descended_[i];
        if (i < equalities_ || shortfalls[i] > 0.0) next.push_back(i);
    }
    std::vector<Vec3> step(width);
    for (int guess = 0; guess < kActiveSetGuesses && next != active; ++guess) {
        active = next;
        const std::vector<double> lambda = multipliers(active, stiffness, shortfalls);
        step.assign(width, Vec3{});
        for (std::size_t i = 0; i < active.size(); ++i) {
            const Vec3* direction = weighted(active[i]);
            for (std::size_t k = 0; k < length_of(active[i]); ++k) {
                step[k] = step[k] + lambda[i] * direction[k];
            }
        }
        next.resize(equalities_);
        for (std::size_t i = equalities_; i < n; ++i) {
            if (sum_of_dots(row(i), step.data(), length_of(i)) < shortfalls[i]) next.push_back(i);
        }
    }
    Thrust change(burns_);
    for (std::size_t k = 0; k < width; ++k)
        change[free_[k].index] = descent * descent_[k] + step[k];
    return change;
}

}  // namespace fg
