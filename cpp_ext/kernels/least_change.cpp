#include "kernels/least_change.hpp"

#include <algorithm>
#include <limits>

#include "kernels/symmetric.hpp"

namespace fg {
namespace {

constexpr int kActiveSetGuesses = 8;
constexpr double kRidge = 1e-12;

}  // namespace

// Six running sums of two, in a fixed order: vector code, yet the same bits on every machine.
double sum_of_dots(const Vec3* a, const Vec3* b, std::size_t count) {
    using Pair = double __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));
    Pair s0{}, s1{}, s2{}, s3{}, s4{}, s5{};
    std::size_t k = 0;
    for (; k + 4 <= count; k += 4) {
        const Pair *x = reinterpret_cast<const Pair*>(a + k),
                   *y = reinterpret_cast<const Pair*>(b + k);
        s0 += x[0] * y[0];
        s1 += x[1] * y[1];
        s2 += x[2] * y[2];
        s3 += x[3] * y[3];
        s4 += x[4] * y[4];
        s5 += x[5] * y[5];
    }
    const Pair sums = (s0 + s1) + (s2 + s3) + (s4 + s5);
    double total = sums[0] + sums[1];
    for (; k < count; ++k) total += dot(a[k], b[k]);
    return total;
}

LeastChange::LeastChange(const Thrust& thrust, const std::vector<double>& durations_s,
                         const ThrustRange* limits, double descent)
    : burns_(thrust.size()) {
    for (std::size_t burn = 0; burn < burns_; ++burn) {
        const double size = norm(thrust[burn]);
        if (!(size > 0.0)) continue;
        const double throttle =
            std::min(std::max(size / limits[burn].most, limits[burn].least / size), 1.0);
        free_.push_back({burn, (1.0 / size) * thrust[burn], size / durations_s[burn], throttle});
        descent_.push_back((-descent * (1.0 - throttle)) * thrust[burn]);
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
    shortfalls_.push_back(shortfall -
                          sum_of_dots(rows_.data() + start, descent_.data(), free_.size()));
}

// `products` remembers row products between guesses; NaN marks one that is not yet known.
std::vector<double> LeastChange::multipliers(const std::vector<std::size_t>& active,
                                             double stiffness,
                                             std::vector<double>& products) const {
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
