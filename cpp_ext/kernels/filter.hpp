// The onboard filter's steps, for the whole formation at once.
#pragma once

#include <vector>

#include "kernels/kalman.hpp"
#include "kernels/manoeuvre.hpp"

namespace fg {

struct FilterTuning {
    // The forces that the filter has no state for, as random walks.
    double wander_m2_s3, wander_per_size2_s3, wander_per_drag2_s;
    double drag_walk_m2_s5, drag_walk_per_drag2_s;
    // What the linear model misses: of the formation's size, and as a share of a burn.
    double misfit_per_size2_s, misfit_per_burn;
    double drag_sigmas;  // within so many, an estimate of drag could be noise
};

// Each array is the caller's, and has an entry for each deputy.
struct Estimates {
    std::size_t deputies;
    FilterState* states;
    Covariance *covariances, *healthy_covariances;
    const double* known_drag_m_s2;
};

// A burn as it was commanded. Arrays have an entry for each deputy.
struct CommandedBurn {
    const Span* spans;
    const Vec3* thrust;  // in the chief's RTN frame
    const double* efficiency;
};

// The estimate, drawn back to the known value as far as it could be noise.
double credible_drag_m_s2(const FilterState& state, const Covariance& covariance, double known_m_s2,
                          double sigmas);

// Flies the estimates through nonlinear J2 and spreads both covariances, over a span in which no
// thruster switches. `burn` may be null. Gives the chief's new mean elements.
Elements predict(const RoeFrame& frame, const Elements& chief_mean, const Estimates& estimates,
                 Span span, const CommandedBurn* burn, const FilterTuning& tuning);

// For each deputy, the covariance of the ROE that one fix gives.
std::vector<RoeCovariance> fix_covariances(const RoeFrame& frame, const Elements& chief_mean,
                                           const std::vector<Roe>& roe, double position_m,
                                           double velocity_m_s);

}  // namespace fg
