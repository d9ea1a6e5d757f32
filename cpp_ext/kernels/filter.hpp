// The onboard filter's two steps, for the whole formation at once.
#pragma once

#include <vector>

#include "kernels/kalman.hpp"

namespace fg {

// The forces that the filter has no state for, as random walks.
struct ProcessNoise {
    double wander_m2_s3, wander_per_size2_s3, wander_per_drag2_s;
    double drag_walk_m2_s5, drag_walk_per_drag2_s;
};

// Each array is the caller's, and has an entry for each deputy.
struct Estimates {
    std::size_t deputies;
    FilterState* states;
    Covariance *covariances, *healthy_covariances;
};

// A span in which no thruster switches. Arrays have an entry for each deputy.
struct FilterArc {
    double duration_s;
    const Vec3* thrust;       // in the chief's RTN frame
    const double* is_firing;  // 1 or 0
    const double* credible_drag_m_s2;
};

// Flies the estimates through nonlinear J2 and spreads both covariances, each about its deputy's
// own orbit. Gives the chief's new mean elements.
Elements predict(const RoeFrame& frame, const Elements& chief_mean, const Estimates& estimates,
                 const FilterArc& arc, const ProcessNoise& noise);

}  // namespace fg
