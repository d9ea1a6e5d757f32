// Linear mean-ROE dynamics about a near-circular chief, with J2's secular rates.
#pragma once

#include <array>

#include "kernels/elements.hpp"

namespace fg {

// One vector in the chief's RTN axes for each of the six elements: a 6x3 matrix by rows,
// or a 3x6 matrix by columns.
using PerElement = std::array<Vec3, 6>;

// Thrust is accounted for in "epoch ROE", z(t) = Phi(-t) y(t): these stay constant in a
// coast, so the effects of burns simply add.
class LinearModel {
public:
    explicit LinearModel(const Elements& chief_mean);

    double mean_motion() const { return mean_motion_; }

    // Phi(duration) y.
    Roe drift(const Roe& roe, double duration_s) const;
    // An antiderivative of Phi(-t) B(t): a burn from t0 to t1 adds (G(t1) - G(t0)) f to z.
    PerElement thrust_integral(double time_s) const;
    // T(t), by columns.
    PerElement position_map(double time_s) const;
    // T(t) Phi(t) and its rate, by columns: RTN position and velocity per unit of z.
    std::array<State, 6> epoch_state_map(double time_s) const;

private:
    double mean_motion_, latitude_at_start_, latitude_rate_, perigee_rate_;
    double lambda_per_a_, lambda_per_ix_, iy_per_a_, iy_per_ix_;
};

inline Vec3 combine(const PerElement& rows, const Roe& weights) {
    Vec3 sum{};
    for (std::size_t element = 0; element < 6; ++element) {
        sum = sum + weights[element] * rows[element];
    }
    return sum;
}

inline PerElement operator-(PerElement a, const PerElement& b) {
    for (std::size_t element = 0; element < 6; ++element) a[element] = a[element] - b[element];
    return a;
}

}  // namespace fg
